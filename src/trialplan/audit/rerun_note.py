"""RERUN.md: the steps by which a stranger reruns a bundle."""

from trialplan.audit import wheel
from trialplan.audit.manifest import Environment, Manifest

_PATIENT_DATA = """
Some assumptions were estimated from patient data, whose hashes are in `manifest.json`. If this bundle has a folder
`data`, that is the patient data: handle it as such. If not, `verify` takes the estimates in `evidence.json` as given
and says so, unless `--data` tells it where the files are.
"""


def _getting_trialplan(used: Environment, has_wheel: bool) -> str:
    if has_wheel:
        return (
            "The wheel here is trialplan as it made this result; it is a zip file of Python source, which you can\n"
            "   read. Installing it runs the sender's program, so use an account that you would use for that."
        )
    return (
        "This bundle does not hold trialplan, as it was packed by another version than made the result. Ask its\n"
        f"   sender for the wheel of trialplan {used.trialplan.version} at the commit above, and put it here."
    )


def _getting_the_renderer(used: Environment) -> str:
    if version := used.renderer.get("quarto"):
        return (
            f"Install Quarto {version} and put it on PATH, as with `conda install -c conda-forge quarto={version}`.\n"
            "   Without it the numbers are still checked, but the documents' bytes differ."
        )
    return "The renderer needs no installation of its own: Pandoc and Typst are among those packages."


def note(manifest: Manifest, has_wheel: bool) -> str:
    used, name = manifest.environment, wheel.file_name(manifest.environment.trialplan.version)
    renderer = ", ".join(f"{name} {version}" for name, version in used.renderer.items() if name != "name")
    python = used.platform["python"].rpartition(" ")[2]
    series = python.rpartition(".")[0]
    return f"""\
# Rerunning the design of {manifest.trial_id}

Start with `appendix.pdf`. Everything here was generated from `spec.yaml`, and `manifest.json` holds the SHA-256 of
each file. The simulation check's verdict was: {manifest.verdict}.

| made with | version |
|---|---|
| trialplan | {used.trialplan.version} |
| commit | {used.trialplan.known_commit or "not recorded"} |
| hash of its code | `{used.trialplan.code_sha256}` |
| Python | {used.platform["python"]} on {used.platform["system"]} {used.platform["machine"]} |
| renderer | {renderer} |
| random numbers | {manifest.random.generator}, seed {manifest.random.seed} |

1. Install Python {python}, from python.org or with `conda install -c conda-forge python={python}`. Any Python {series}
   can check the numbers.
2. {_getting_trialplan(used, has_wheel)}
3. `requirements.txt` lists the packages that pip will fetch, and pip checks each against any hashes there.
   {_getting_the_renderer(used)}
4. Unpack the bundle, and open a terminal in this folder. On Linux or macOS:

       python{series} -I -m venv ../env
       ../env/bin/python -I -m pip install --no-deps --requirement requirements.txt
       ../env/bin/python -I -m pip install --no-deps {name}
       ../env/bin/python -I -m trialplan verify .

   On Windows:

       py -{series} -I -m venv ..\\env
       ..\\env\\Scripts\\python.exe -I -m pip install --no-deps --requirement requirements.txt
       ..\\env\\Scripts\\python.exe -I -m pip install --no-deps {name}
       ..\\env\\Scripts\\python.exe -I -m trialplan verify .

The last command checks the hashes, reruns the design in a scratch folder and compares. It changes nothing here and,
with `-I`, Python imports nothing from here.

| it says | meaning | exit status |
|---|---|---|
| identical | the rerun gave the same bytes | 0 |
| same numbers in a different environment | the numbers agree; it lists the software that differs | 0 |
| numbers differ | it names each number that the rerun does not give | 1 |
| a file changed or missing | it names each file | 1 |
| not checked, as the rerun could not run | it gives the cause, which is in the installation | 2 |
| corrected in a later version | the files are intact, and it names the correction | 3 |

Expect "identical" on the same kind of system and processor, and "same numbers" on another. A later trialplan can check
the numbers too, and says what it could not compare. To try other assumptions, edit a copy of `spec.yaml` and run
`trialplan run` on it.
{_PATIENT_DATA if manifest.data else ""}"""
