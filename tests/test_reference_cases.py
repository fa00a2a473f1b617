from dataclasses import replace

import pytest

from trialplan.audit.cases import Check, load_cases


@pytest.mark.parametrize("case", load_cases(), ids=lambda case: f"{case.group}: {case.name}")
def test_reference_case(case, sweep):
    if (
        case.group in ("fixed", "sequential", "survival") and case.expect and not sweep
    ):  # parallel/ simulates these methods
        case = replace(case, simulated=None)
    checks = case.run()
    assert checks
    assert [check for check in checks if not check.passed] == []


@pytest.mark.parametrize(
    ("expected", "obtained"),
    [(1, 2), ({"value": 1, "tol": 0.1}, 1.2), ({"min": 2}, 1), ({"max": 2}, 3), ({"min": 0}, "missing"), (None, 0.5)],
)
def test_a_wrong_value_fails_its_check(expected, obtained):
    assert not Check("quantity", expected, obtained).passed
