"""The formula behind a time-to-event design, in symbols and again in this trial's numbers."""

from collections.abc import Mapping

from trialplan.report.core import survival_model as model
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.endpoints.time_to_event.moments import moments
from trialplan.report.words import about, chance, fixed, listing, sentences, span, stated, tex
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec

METHODS = {
    "direct": (
        "Direct integration",
        "Follows both risk sets through time, and takes the statistic’s mean and variance under the alternative.",
    ),
    "schoenfeld": (
        "Schoenfeld",
        "Takes the variance under the null hypothesis. It is less accurate with unequal allocation or a large effect "
        "[@schoenfeld1981].",
    ),
    "freedman": (
        "Freedman",
        "Takes the numbers at risk to stay in the allocation ratio. At 1:1 it asks for more events [@freedman1982].",
    ),
    "lachin_foulkes": (
        "Lachin–Foulkes",
        "Takes the variance of the log hazard ratio from each arm’s expected events [@lachin1986].",
    ),
    "barthel": (
        "Barthel, local",
        "Has the mean of direct integration, but takes the statistic’s variance to be 1 [@barthel2006].",
    ),
    "barthel_distant": (
        "Barthel, distant",
        "Has the same mean, with the variance under the alternative for fixed risk sets.",
    ),
}
_SOURCES = {
    "direct": "by integrating the mean and variance of the test statistic [@schoenfeld1981; @lakatos1988]",
    "schoenfeld": "by the formula of @schoenfeld1981",
    "freedman": "by the formula of @freedman1982",
    "lachin_foulkes": "by the method of @lachin1986",
    "barthel": "by the method of @barthel2006, for a local alternative",
    "barthel_distant": "by the method of @barthel2006, for a distant alternative",
}


def test_name(spec: SurvivalSpec) -> str:
    analysis, kind = spec.analysis, "stratified " if spec.stratified else "unstratified " if spec.strata else ""
    if analysis.on_curves:
        summary = "the restricted mean survival time to" if analysis.test == "rmst" else "survival at"
        return f"the {kind}Kaplan–Meier test of {summary} {span(analysis.tau or 0.0, spec.time_unit)}"
    pairs = [f"({stated(rho)}, {stated(gamma)})" for rho, gamma, _ in analysis.exponents]
    return {
        "logrank": f"the {kind}log-rank test" + " shifted to the margin" * (spec.hypothesis.type != "superiority"),
        "tarone_ware": f"the {kind}Tarone–Ware test",
        "fleming_harrington": f"the {kind}Fleming–Harrington {pairs[0]} test",
        "maxcombo": f"the {kind}MaxCombo test, with the Fleming–Harrington weights {listing(pairs)},",
    }[analysis.test]


def source(spec: SurvivalSpec, method: str) -> str:
    if spec.analysis.on_curves:
        return "from the large-sample variance of the Kaplan–Meier estimates" + (
            " [@royston2013]" if spec.analysis.test == "rmst" else " [@kaplan1958]"
        )
    return _SOURCES[method]


def risk_sets(spec: SurvivalSpec, derived: Mapping[str, float], duration: float) -> str:
    return sentences(
        model.at_risk(spec, "j", " (0 for control, 1 for the experimental arm)"),
        r"With the hazard $h_j$, the probability of an observed event is $P_j = \int y_j h_j\,dt$.",
        f"At $T = {tex(duration)}$ {spec.time_unit}, "
        f"$P_0 = {tex(derived['control_event_probability'])}$ and $P_1 = {tex(derived['treated_event_probability'])}$.",
        f"The experimental arm has a share $q = {tex(derived['treated_share'])}$ of the participants, so overall "
        f"$P = {tex(derived['event_probability'])}$.",
    )


def formula(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived = design.derived
    yield risk_sets(spec, derived, design.unrounded.duration or 0.0)
    yield sentences(
        r"With $N$ participants, the test statistic is taken to be normal with mean $\sqrt{N}\mu$ and standard "
        r"deviation $\sigma$.",
        None
        if spec.analysis.on_curves
        else rf"The hazard ratio under the null hypothesis is $\theta_0 = {tex(spec.margin)}$.",
        f"The moments are found {source(spec, design.method)}:",
    )
    yield from moments(spec, design)
    if spec.hypothesis.type == "equivalence":
        yield (
            rf"That is the test against the upper limit. The test against the lower limit has $\theta_0 = "
            rf"1/{tex(spec.margin)}$."
        )
    if "drift_1_1" in derived:
        yield from _each_statistic(spec, design)
    elif design.solved_for == "sample_size" and spec.hypothesis.type != "equivalence" and "z_power" in derived:
        yield from _size(spec, design)
    else:
        yield from _power(spec, design)


def rounding(spec: SurvivalSpec, design: ParallelDesign, power: float) -> str:
    exact, total, events = design.unrounded, design.sample_size.total, design.events or 0
    expected, grown = exact.events or 0.0, total >= exact.sample_size + sum(spec.ratio)
    size = (
        f"The {fixed(exact.sample_size, 2)} participants are rounded up to {total:,}, which keeps the allocation ratio."
    )
    counted = f"The analysis falls on a date, so its {events:,} events are only an expected number, rounded up."
    more = when = None
    if spec.analysis.by_events:
        counted = f"The {fixed(expected, 2)} expected events are rounded to {events:,}."
        more = "That goes past the next whole numbers, with which the events or the target power would be out of reach."
        more = more if grown or events >= expected + 1 else None
        when = (
            f"With these, the expected count reaches {events:,} at {span(design.duration or 0.0, spec.time_unit, 3)}."
        )
    result = f"The power of this whole-number design is {chance(power)}."
    return sentences(size if design.solved_for == "sample_size" else None, counted, more, when, result)


def _level(spec: SurvivalSpec) -> str:
    return rf"where $\alpha = {tex(spec.hypothesis.one_sided_alpha, 6)}$ is the one-sided significance level"


def size_formula(spec: SurvivalSpec, derived: Mapping[str, float], single: str) -> Blocks:
    """It ends in the middle of a sentence, with `single`: the unrounded size for one analysis."""
    yield r"For a power of $1 - \beta$, the number of participants is"
    yield Equation(r"N = \left(\frac{z_{1-\alpha} + \sigma z_{1-\beta}}{\mu}\right)^2,", "power")
    yield f"{_level(spec)} and $z_p$ is the standard normal quantile. For this trial, @eq-power gives"
    needed = rf"{tex(derived['critical_value'])} + {tex(derived['spread'], 5)} \times {tex(derived['z_power'], 5)}"
    yield Equation(rf"N = \left(\frac{{{needed}}}{{{tex(derived['drift'], 5)}}}\right)^2 = {single},")


def _size(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived, exact = design.derived, design.unrounded
    single = tex(exact.sample_size / derived["inflation_factor"], 5)
    yield from size_formula(spec, derived, single)
    product = rf"{tex(derived['inflation_factor'], 5)} \times {single} = {tex(exact.sample_size, 5)}"
    scaled = abs(derived["inflation_factor"] - 1) > 5e-5
    inflated = f"which is multiplied by $R$ to give ${product}$, " if scaled else ""
    yield f"{inflated}of whom a share $P$, or {fixed(exact.events or 0.0, 2)}, are expected to have an event."


def _power(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived, two = design.derived, spec.hypothesis.type == "equivalence"
    term, less = r"\Phi\left(\frac{{\sqrt{{{}}} \times {} - {}}}{{{}}}\right)", " - 1" if two else ""
    yield (
        "With $N$ participants, and one term for each limit, the power is"
        if two
        else "With $N$ participants the power is"
    )
    terms = (
        term.format("N", rf"\mu{mark}", r"z_{1-\alpha}", rf"\sigma{mark}") for mark in (("_1", "_2") if two else ("",))
    )
    yield Equation(f"{' + '.join(terms)}{less},", "power")
    yield rf"{_level(spec)} and $\Phi$ is the standard normal distribution function. Before rounding, @eq-power is"
    total, z = tex(design.unrounded.sample_size / derived["inflation_factor"], 6), tex(derived["critical_value"])
    worked = (
        term.format(total, tex(derived[f"drift{t}"]), z, tex(derived[f"spread{t}"]))
        for t in (("", "_upper") if two else ("",))
    )
    yield Equation(f"{' + '.join(worked)}{less} = {tex(derived['power'])}.")


def _each_statistic(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived, looks, weights = design.derived, design.unrounded.looks, spec.analysis.exponents
    size = f"Before rounding, $N = {tex(round(design.unrounded.sample_size, 2), 8)}$."
    if len(weights) > 1:
        each, earlier = (" at each analysis", ", over the data of the earlier one") if spec.interim else ("", "")
        yield (
            f"@tbl-moments repeats this for each statistic{each}. The covariance of two scores is "
            rf"$\int w w' \pi(1 - \pi)(e_0 + e_1)\,dt${earlier}. The bounds for the largest statistic, and the chance "
            "of crossing them, are integrated over this joint normal distribution on a fixed quasi-random grid "
            f"[@lin2020]. {size}"
        )
    else:
        yield (
            r"@tbl-moments repeats this at the expected time of each analysis. The statistics have means "
            r"$\sqrt{N}\mu_k$, standard deviations $\sigma_k$ and correlations $\sqrt{I_j/I_k}$, where $I$ is the "
            "fraction of the information under the alternative. The power is the chance that they cross an efficacy "
            f"bound before any other. {size}"
        )
    rows = [
        [
            "Final" if look is looks[-1] else f"Interim {number}",
            about(look.time or 0.0, 4),
            f"ρ = {stated(rho)}, γ = {stated(gamma)}"
            if len(weights) > 1
            else about(derived[f"information_{number}"], 4),
            *(about(derived[f"{name}_{number}_{index}"], 5) for name in ("drift", "spread")),
        ]
        for number, look in enumerate(looks, start=1)
        for index, (rho, gamma, _) in enumerate(weights, start=1)
    ]
    header = (
        "Analysis",
        spec.time_unit.capitalize(),
        "Weight" if len(weights) > 1 else "Information fraction *I*",
        "Drift μ",
        "Spread σ",
    )
    yield Table("moments", "The distribution of each statistic, before rounding.", header, rows, "1l 1r 1r 1r 1r")
