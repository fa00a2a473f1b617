"""The nine scenarios of Stavropoulos's table 15, beside the results of table 16, as a Markdown table.

python benchmarks/adaptive_rmst.py [iterations]
"""

import sys

import trialplan
from trialplan import api
from trialplan.designs.adaptive_rmst.design import calculate
from trialplan.simulation.adaptive_rmst.calibration import calibrated

# Table 15: control and experimental (shape, scale), the scale of loss, the interim time and the horizon.
# Table 16: the log-rank size, the percentage that switch, the mean size and the power.
CASES = (
    ((1, 1.1), (1, 1.8), 3.3, 0.998, 1.621, 160, 10.1, 151.8, 80.5),
    ((0.9, 0.9), (0.9, 1.8), 3.2, 0.958, 1.557, 100, 11.1, 85.7, 81.5),
    ((1.1, 1.1), (1.1, 1.8), 3.2, 1.031, 1.676, 130, 10.2, 122.8, 81.2),
    ((1.3, 1.2), (1.2, 1.8), 3.1, 1.061, 1.724, 170, 17.5, 158.8, 81.3),
    ((0.9, 0.9), (1.2, 1.5), 2.9, 0.884, 1.436, 114, 16.3, 104.0, 82.0),
    ((1, 1.1), (1.2, 1.8), 3.2, 1.061, 1.724, 116, 13.3, 108.3, 80.3),
    ((0.7, 0.9), (1.4, 1.6), 3.1, 0.985, 1.6, 86, 39.4, 69.1, 82.3),
    ((0.8, 1.3), (1.2, 1.8), 3.6, 1.061, 1.724, 230, 39.9, 184.1, 84.0),
    ((0.9, 1.1), (1.3, 1.5), 3.0, 0.905, 1.47, 228, 35.1, 188.0, 83.3),
)
MOMENT = 0.001
HEADER = (
    "| case | log-rank size | switches, % | mean size | power, % | type I error, % | calibrated z "
    "| then type I error, % | then power, % |"
)


def weibull(shape, scale):
    return {"weibull": {"shape": shape, "scale": scale}}


def spec_of(case, iterations):
    """About half enter at the start, and the rest just after the interim analysis; each is followed to the horizon."""
    control, treated, loss, interim, tau, size, *_ = case
    periods = [(MOMENT, 1), (interim, 0), (MOMENT, 1)]
    rule = {"interim_time": interim, "interim_alpha": 0.1, "tau": tau, "maximum": size * 11 // 10}
    return trialplan.load_spec(
        {
            "spec_version": 1,
            "trial": {"id": "table-15"},
            "design": {"type": "adaptive_rmst", **rule},
            "endpoint": {"type": "time_to_event"},
            "arms": [{"name": "C", "survival": weibull(*control)}, {"name": "E", "survival": weibull(*treated)}],
            "hypothesis": {"alpha": 0.1, "sides": 2, "power": 0.8},
            "accrual": {"periods": [{"duration": length, "weight": weight} for length, weight in periods]},
            "follow_up_per_patient": tau,
            "dropout": weibull(2, loss),
            "simulation": {"iterations": iterations},
        }
    )


def row(number, case, iterations):
    spec, (size, switches, mean, power) = spec_of(case, iterations), case[5:]
    design = calibrated(spec, calculate(spec, total=size))
    fresh = api.judge(spec, design, [api.simulate(spec, design, name) for name in spec.scenario_names()]).scenarios
    cells = (
        number,
        f"{calculate(spec).sample_size.total} ({size})",
        f"{100 * design.switch_probability.h1:.1f} ({switches})",
        f"{design.expected_sample_size.h1:.1f} ({mean})",
        f"{100 * design.uncalibrated_rejection.h1:.1f} ({power})",
        f"{100 * design.uncalibrated_rejection.h0:.1f}",
        f"{design.critical_z:.3f}",
        f"{100 * fresh['h0'].rejection_rate:.1f}",
        f"{100 * fresh['h1'].rejection_rate:.1f}",
    )
    return "| " + " | ".join(map(str, cells)) + " |"


if __name__ == "__main__":
    print(HEADER, "|" + "---|" * 9, sep="\n")
    for number, case in enumerate(CASES, start=1):
        print(row(number, case, int(sys.argv[1]) if len(sys.argv) > 1 else 20_000), flush=True)
