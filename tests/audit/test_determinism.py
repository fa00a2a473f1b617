import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from parallel.variety import REAL_WORLD, SEQUENTIAL, VARIETY
from support import SURVIVAL, cli, contents, edited, save

pytestmark = pytest.mark.xdist_group("determinism")
CHANGES = {"simulation.iterations": 3000, "trial.date": "2026-01-05"}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The files of an undisturbed local run."""
    folder = save(tmp_path_factory.mktemp("whole") / "trial.yaml", SURVIVAL, CHANGES).parent
    assert cli("run", "trial.yaml", "--cores", "2", cwd=folder).returncode == 0
    return contents(folder / "results/T1")


def differing(whole, folder):
    other = contents(folder)
    return [name for name in whole | other if whole.get(name) != other.get(name)]


def test_a_cluster_gives_the_same_bytes_though_a_chunk_is_killed(whole, tmp_path):
    stand_in = f"{sys.executable} {Path(__file__).parents[1] / 'workflow/stand_in_cluster.py'}"
    profile = {
        "executor": "cluster-generic",
        "cluster-generic-submit-cmd": f"{stand_in} submit {tmp_path}",
        "cluster-generic-status-cmd": f"{stand_in} status {tmp_path}",
        "jobs": 2,
        "scheduler": "greedy",
        "seconds-between-status-checks": 1,
        "config": ["trials_per_chunk=4000"],
    }
    (save(tmp_path / "trial.yaml", SURVIVAL, CHANGES).parent / "profile").mkdir()
    (tmp_path / "profile/config.yaml").write_text(json.dumps(profile))
    done = cli("run", "trial.yaml", "--profile", "profile", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert [job.read_text() for job in sorted(tmp_path.glob("job-*"))] == ["failed", "success", "success"]
    assert differing(whole, tmp_path / "results/T1") == []


def test_a_run_killed_at_every_stage_resumes_to_the_same_bytes(whole, tmp_path, sweep):
    """The two runs also differ in folder, cores, time zone, clock and hash seed."""
    save(tmp_path / "killed" / "trial.yaml", SURVIVAL, CHANGES)
    environment = os.environ | {"TZ": "Pacific/Auckland", "PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "1900000000"}
    command = [sys.executable, "-m", "trialplan", "run", "trial.yaml", "--cores", "1"]
    results, kills = tmp_path / "killed" / "results", 0
    jobs = ("calculate", "simulate-1-of-1", "judge", "plot", "render-pdf", "publish")[:: 1 if sweep else 5]
    for job in jobs:
        log = results / ".work" / "T1" / "logs" / f"{job}.log"
        with subprocess.Popen(
            command, cwd=results.parent, env=environment, stderr=subprocess.DEVNULL, start_new_session=True
        ) as run:
            while run.poll() is None and not log.exists():
                with pytest.raises(subprocess.TimeoutExpired):
                    run.wait(0.01)
            os.killpg(run.pid, signal.SIGKILL)
        kills += run.returncode == -signal.SIGKILL
        assert job == "publish" or not (results / "T1").exists()
    assert kills == len(jobs)
    assert cli("run", "trial.yaml", "--cores", "1", cwd=results.parent, env=environment).returncode == 0
    assert differing(whole, results / "T1") == []


COUNTS = """
import json, sys, trialplan
results = [trialplan.validate(trialplan.load_spec(spec)) for spec in json.load(sys.stdin)]
print(json.dumps([[scenario.rejections for scenario in result.scenarios.values()] for result in results]))
"""


def test_counts_are_the_same_without_the_wider_simd_paths(sweep):
    wider = np.show_config("dicts")["SIMD Extensions"].get("found")
    if not wider:
        pytest.skip("this processor has only NumPy's baseline")
    specs = json.dumps(
        [
            edited(base, changes | {"simulation.iterations": 1000})
            for base, changes in (VARIETY | SEQUENTIAL | REAL_WORLD).values()
        ][:: 1 if sweep else 7]
    )

    def counts(**variables):
        command, environment = [sys.executable, "-c", COUNTS], os.environ | variables
        return json.loads(
            subprocess.run(command, input=specs, env=environment, capture_output=True, text=True, check=True).stdout
        )

    assert counts(NPY_DISABLE_CPU_FEATURES=" ".join(wider)) == counts()
