import json

import pytest
from support import MEANS, SURVIVAL, cli, design, load, save

from trialplan import load_spec
from trialplan.audit.diff import Version, compare
from trialplan.report.amendment import for_pull_request
from trialplan.resources import CONFIG
from trialplan.spec.changes import Changes


def amended(base, changes):
    return compare(Version.calculated(load(base)), Version.calculated(load(base, changes)))


def shares(amendment):
    return {tuple(share.keys): share.participants for share in amendment.shares}


def test_two_edits_each_get_the_mean_of_their_two_marginal_effects():
    sd, power = {"arms.0.sd": 1.3}, {"hypothesis.power": 0.9}
    neither, first, second, both = (design(MEANS, changes).sample_size.total for changes in ({}, sd, power, sd | power))
    assert shares(amended(MEANS, sd | power)) == {
        ("arms.0.sd",): (first - neither + both - second) / 2,
        ("hypothesis.power",): (second - neither + both - first) / 2,
    }


def test_many_edits_add_up_to_the_whole_change():
    changes = {"arms.0.survival": {"hazard": 0.05}, "arms.1.hazard_ratio": 0.7, "follow_up": 12, "dropout.hazard": 0.01}
    changes |= {"hypothesis.power": 0.9, "method": "schoenfeld"}
    amendment, old, new = amended(SURVIVAL, changes), design(SURVIVAL), design(SURVIVAL, changes)
    assert len(amendment.shares) == 6
    assert sum(share.participants for share in amendment.shares) == pytest.approx(
        new.sample_size.total - old.sample_size.total
    )
    assert sum(share.events for share in amendment.shares) == pytest.approx(new.events - old.events)


def test_edits_that_only_work_together_are_one_share():
    changes = {"hypothesis.type": "non_inferiority", "hypothesis.margin": 1.2, "follow_up": 24}
    assert set(shares(amended(SURVIVAL, changes))) == {("follow_up",), ("hypothesis.type", "hypothesis.margin")}


def test_wording_changes_nothing_and_stays_text_in_a_pull_request():
    amendment = amended(MEANS, {"arms.1.name": "@team | `x` <b>"})
    assert (amendment.edits[0].wording, amendment.shares) == (True, [])
    markdown = for_pull_request(amendment)
    assert "| `arms.1.name` | `Drug` | `` @team \\| `x` <b> `` |" in markdown
    assert markdown.startswith("The size, rules and error rates are unchanged.")


def test_a_backslash_before_a_bar_is_shown_once_and_a_bar_outside_a_table_has_none():
    old, new = (load(MEANS, {"trial.protocol_version": version}) for version in ("1|a", r"2\|b"))
    markdown = for_pull_request(compare(Version.calculated(old), Version.calculated(new)))
    assert markdown.startswith(r"Protocol version `2\`&#124;`b` amends version `1|a`.")
    assert r"| `1\|a` | `2\`&#124;`b` |" in markdown


def test_another_endpoint_is_one_change():
    amendment = compare(Version.calculated(load(MEANS)), Version.calculated(load(SURVIVAL)))
    assert sum(shares(amendment).values()) == design(SURVIVAL).sample_size.total - 128


def test_a_stored_design_that_today_calculates_otherwise_is_put_down_to_software():
    old = Version.calculated(load(MEANS))
    old.design["sample_size"]["total"] = 126
    assert shares(compare(old, Version.calculated(load(MEANS)))) == {(): 2}


def test_an_amendment_becomes_a_section_of_the_appendix(tmp_path, sweep):
    save(tmp_path / "old" / "v1.yaml", MEANS, {"trial.protocol_version": "1.0"})
    changes = {"trial.protocol_version": "1.10", "arms.0.sd": 1.2, "simulation.iterations": 1000}
    save(
        tmp_path / "v2.yaml",
        MEANS,
        changes,
        amendment={"previous": "old/v1.yaml", "reason": "A larger SD in the pilot"},
    )
    assert cli("run", "v2.yaml", cwd=tmp_path).returncode == 0
    appendix = (tmp_path / "results/T1/appendix.qmd").read_text(encoding="utf-8")
    assert "Protocol version 1.10 amends version 1.0. The sample size changes from 128 to 184." in appendix
    assert "| arms.0.sd | +56 |" in appendix
    assert list(json.loads((tmp_path / "results/T1/manifest.json").read_bytes())["inputs"]) == ["inputs/v1.yaml"]
    assert "from 128 to 184" in cli("diff", "old/v1.yaml", "results/T1", cwd=tmp_path).stdout
    (tmp_path / "old" / "v1.yaml").unlink()
    if sweep:  # a second whole run
        assert cli("verify", "results", cwd=tmp_path).stdout == "results: identical\n"
    assert "amendment.previous names v1.yaml" in cli("check", "v2.yaml", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("example", "key", "value", "row"),
    [
        ("two_endpoints", "arms.1.outcomes.1.hazard_ratio", 0.65, "Events, endpoint 2"),
        ("cluster_continuous", "design.icc", 0.1, "Clusters"),
        ("mams", "arms.1.hazard_ratio", 0.65, "Control events, final analysis"),
    ],
)
def test_a_design_s_own_sizes_are_among_the_consequences(example, key, value, row):
    old = load_spec(CONFIG / "examples" / f"{example}.yaml")
    versions = (Version.calculated(spec) for spec in (old, Changes(old).to_design({key: value})))
    (line,) = (line for line in for_pull_request(compare(*versions)).splitlines() if line.startswith(f"| {row} |"))
    assert "**" in line
