"""How the design was found, and the rules by which the trial is run."""

from trialplan.report.adaptive_rmst.phrases import Phrases
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.endpoints.time_to_event.method import risk_sets, size_formula, source
from trialplan.report.endpoints.time_to_event.moments import integrated
from trialplan.report.words import about, chance, fixed, p_value, percent, sentences, tex


def _initial_size(words: Phrases) -> Blocks:
    spec, design, logrank = words.spec, words.design, words.design.logrank
    yield f"**Initial size.** {risk_sets(spec, logrank.derived, logrank.unrounded_duration)}"
    yield (
        r"With $N$ participants and an analysis on that date, the log-rank statistic is taken to be normal with mean "
        r"$\sqrt{N}\mu$ and standard deviation $\sigma$. The hazard ratio under the null hypothesis is $\theta_0 = 1$. "
        f"The moments are found {source(spec, design.method)}:"
    )
    yield from integrated(spec, logrank.derived, design.method, design.direction)
    yield from size_formula(spec, logrank.derived, tex(logrank.unrounded_size, 5))
    yield (
        f"which is {design.sample_size.total:,} in whole blocks of the allocation ratio. With no interim analysis, a "
        f"trial of that size expects {fixed(logrank.events, 1)} {words.events} and has {chance(logrank.power)} power."
    )


def method(words: Phrases) -> Blocks:
    spec, design = words.spec, words.design
    yield "The design follows @stavropoulos2018, with the interim analysis placed in calendar time."
    yield from _initial_size(words)
    yield (
        "**Critical value.** The interim data choose the test and the size, and are then part of the final analysis, "
        f"so the usual critical value need not hold the level. In {spec.simulation.iterations:,} trials simulated "
        f"with the control’s curve in both arms, the usual {fixed(design.nominal_z, 3)} gave a type I error of "
        f"{words.error(design.uncalibrated_rejection.h0)}."
    )
    if spec.design.calibrate:
        yield (
            f"The calibrated value, {words.critical}, is found from those trials. The share of them that may "
            f"exceed it is {percent(spec.hypothesis.alpha)} less 1.645 Monte Carlo standard errors. The value is "
            "rounded up to three decimals, and is never less than the usual one. It is calibrated for the assumed "
            "control curve, entry and loss, which is no proof that the level holds for all others; @sec-sensitivity "
            "tries two more curves. The initial size is not raised for any power that calibration or switching costs."
        )
    else:
        yield "The spec turns calibration off, so the usual value is kept."
    yield (
        "**Operating characteristics.** Those of the whole procedure are estimates from these trials and as many "
        "under the assumed effect. Their random numbers are separate from those of the check in @sec-simulation."
    )


def rules(words: Phrases) -> Blocks:
    spec, design, resizing = words.spec, words.design, words.design.resizing
    cut, wait = fixed(design.interim.chi_square, 3), words.time(design.follow_up)
    yield (
        f"The interim analysis takes place {words.time(design.interim.time)} after recruitment opens, when about "
        f"{fixed(design.interim.sample_size)} participants and, under the assumed effect, "
        f"{fixed(design.interim.events)} {words.events} are expected. It uses only what has been observed by that "
        "date, and it makes no claim of efficacy or futility. A Cox model is fitted with the arm as its only term, "
        "and the test of @grambsch1994 is applied to its Schoenfeld residuals $r_i$:"
    )
    yield Equation(r"\chi^2 = \frac{d \left(\sum_i (g_i - m)\, r_i\right)^2}{I \sum_i (g_i - m)^2}.", "trend")
    yield (
        "Here $d$ is the number of events, $g_i$ the rank of the $i$th event’s time since entry, $m$ the mean of "
        "those ranks, and $I$ the model’s information. If the model has no finite estimate, the statistic is taken "
        "as 0."
    )
    yield Table(
        "rules",
        "What follows the interim analysis.",
        ("Interim χ²", "Size", "Final analysis", "Test"),
        [
            (
                f"{cut} or less",
                f"{design.sample_size.total:,}",
                f"{words.time(design.duration, 3)} after recruitment opens",
                "Log-rank",
            ),
            (
                f"Above {cut}",
                f"Re-estimated; at most {resizing.maximum:,}",
                f"{wait} after the last entry or the interim analysis, whichever is later",
                f"RMST to {words.time(spec.design.tau)}",
            ),
        ],
        "2l 3l 4l 2l",
    )
    yield sentences(
        words.final_test(),
        f"That is a {'two' if spec.hypothesis.two_sided else 'one'}-sided nominal p-value below "
        f"{p_value(design.critical_p)}, and a positive z favours {words.treated}.",
        "The RMST is the area under the Kaplan–Meier curve [@kaplan1958], with Greenwood’s variance; a curve that "
        "ends before the horizon is carried on flat. The usual estimates and confidence intervals make no allowance "
        "for the adaptation.",
    )
    yield "After a switch the total size follows @royston2013, with the variances estimated from the interim data:"
    variances = r"\left(\frac{s_0^2}{q_0} + \frac{s_1^2}{q_1}\right)"
    numbers = (
        rf"\frac{{({tex(design.nominal_z)} + {tex(resizing.z_power)})^2 \times {tex(resizing.censoring_factor)}}}"
        rf"{{{tex(resizing.difference)}^2}}"
    )
    symbols = r"\frac{(z_{1-\alpha} + z_{1-\beta})^2\, k}{\Delta^2}"
    yield Equation(f"n = {symbols} {variances} = {numbers} {variances}.", "size")
    yield (
        rf"The difference to detect, $\Delta$, is fixed at {words.time(resizing.difference, 4)}, and the quantiles "
        "are those of @eq-power. For arm $j$, $q_j$ is its share of the participants and $s_j^2$ the "
        "variance of the lesser of the event time and the horizon. That variance comes from the arm’s interim "
        "Kaplan–Meier curve, continued past its longest observed time with a constant hazard: the arm’s events over "
        "its time at risk. The factor $k$ is the growth in variance that censoring causes under the assumptions, at "
        f"the initial size. With the assumed curves’ own variances, @eq-size gives "
        f"{about(resizing.assumed_size, 4)} participants."
    )
    yield sentences(
        "The result is rounded up to whole blocks of the allocation ratio and limited to the cap. Each arm then "
        "recruits up to its share, and keeps everyone who has already entered.",
        "Participants beyond the initial size are assumed to enter after it is reached, at its average rate, so "
        f"recruitment lasts {words.time(resizing.longest_accrual, 3)} at most."
        if resizing.maximum > design.sample_size.total
        else None,
    )
