"""What is said of sample-size re-estimation."""

from collections.abc import Iterator

from trialplan.report import charts
from trialplan.report.core.monitoring import stops_early
from trialplan.report.core.rules import Words, count_label
from trialplan.report.document import Blocks, Equation, Figure, Table
from trialplan.report.words import about, chance, fixed, percent, sentences, tex
from trialplan.report.writer import Assumption
from trialplan.results.parallel import Adaptation

_WITHHELD = (
    "The rule for the new size is kept from those who run the trial, so that they cannot work back to the "
    "interim result."
)


def _occasion(words: Words) -> str:
    return "the interim analysis" if len(words.design.looks) == 2 else "the last interim analysis"


def summary(words: Words, plan: Adaptation) -> str:
    most = f"at most {plan.maximum:,}"
    if plan.type == "blinded":
        least = f"at least {plan.minimum:,} and " if plan.minimum < plan.planned else ""
        verb = "changed" if least else "raised"
        return (
            f"After a blinded review of the first {plan.at:,} participants, the total may be {verb}, to {least}{most}."
        )
    what = f"number of {words.layout.counted}" if words.design.events else "total"
    return f"At {_occasion(words)} the {what} may be raised in the light of the unblinded results, to {most}."


def rule(words: Words, plan: Adaptation) -> str:
    """In words, for the protocol."""
    if plan.type == "blinded":
        variance = (
            "the variance of the outcomes"
            if words.design.endpoint == "continuous"
            else "*p*(1 − *p*), for the proportion *p* with the outcome"
        )
        return (
            f"The blinded review estimates {variance} in both arms together. The planned total is multiplied by the "
            f"ratio of that estimate to its assumed value, {about(plan.planned_variance or 0.0, 4)}, rounded up to "
            f"keep the allocation ratio, and held between {plan.minimum:,} and {plan.maximum:,} [@kieser2003]. "
            f"The final test is not adjusted. Without the review the power would be {chance(plan.planned_power)}."
        )
    combination = (
        f"The final test combines the stages before and after {_occasion(words)} by the inverse-normal method, with "
        "the planned weights whatever the new size, which keeps the significance level [@lehmacher1999]."
    )
    if words.public:
        return sentences(_WITHHELD, combination)
    low, high = percent(words.spec.reestimation.promising_from), percent(words.spec.reestimation.conditional_power)
    return (
        f"The size is raised only if the conditional power under the trend so far is at least {low} but below {high}, "
        f"and then by enough to reach {high}, up to the limit of {plan.maximum:,} [@mehta2011]. {combination} "
        f"Without re-estimation the power would be {chance(plan.planned_power)}."
    )


def assumptions(words: Words, plan: Adaptation) -> Iterator[Assumption]:
    settings = words.spec.reestimation
    row = words.given(
        "reestimation.type",
        "Re-estimation",
        f"{plan.type.capitalize()}, after {plan.at:,} {words.layout.counted}",
        evidence=False,
    )
    yield row._replace(source="") if words.public else row
    yield words.given("reestimation.maximum", f"Most {words.layout.counted}", f"{plan.maximum:,}", evidence=False)
    if plan.type == "blinded":
        yield words.given("reestimation.minimum", "Fewest participants", f"{plan.minimum:,}", evidence=False)
    elif not words.public:
        zone = f"Conditional power from {percent(settings.promising_from)} to {percent(settings.conditional_power)}"
        yield words.given("reestimation.promising_from", "Promising zone", zone, evidence=False)


def method(words: Words, plan: Adaptation) -> Blocks:
    averaged = f"The power of {chance(words.design.power)} is averaged over the final size"
    if plan.zone is None:
        yield (
            f"**Re-estimation.** {summary(words, plan)} {rule(words, plan)} {averaged}, taking the final test to be "
            f"independent of the review."
        )
        return
    yield f"**Re-estimation.** {summary(words, plan)} {rule(words, plan)} The final statistic is"
    yield Equation(f"z = {tex(plan.zone.weights[0])}\\,z_1 + {tex(plan.zone.weights[1])}\\,z_2,")
    second = (
        "the increment of the log-rank score, standardized by the events added"
        if words.design.events
        else "the statistic of the later participants alone"
    )
    yield f"where $z_1$ is the statistic at {_occasion(words)} and $z_2$ is {second}. {averaged}."


def decision(words: Words, plan: Adaptation) -> Blocks:
    if plan.zone is None or words.public:
        return
    low, high = (fixed(z, 3) for z in (plan.zone.z[0], plan.zone.z[-1]))
    weights = [tex(weight) for weight in plan.zone.weights]
    yield (
        f"**The new size.** If $z_1$ at {_occasion(words)} is from {low} to {high}, the final number of "
        f"{words.layout.counted} becomes"
    )
    hurdle = rf"\frac{{{tex(words.design.looks[-1].efficacy_z or 0.0)} - {weights[0]}\,z_1}}{{{weights[1]}}}"
    target = rf"\Phi^{{-1}}({tex(words.spec.reestimation.conditional_power)})"
    yield Equation(rf"{plan.at} + \frac{{{plan.at}}}{{z_1^2}}\left({hurdle} + {target}\right)^2,")
    rounding = "" if words.design.events else " to keep the allocation ratio"
    longest = (
        f" That many are expected by {words.time(plan.longest_duration)}, with no more participants."
        if plan.longest_duration
        else ""
    )
    yield (
        f"rounded up{rounding}, and at most {plan.maximum:,} (@fig-zone).{longest} Otherwise it stays at "
        f"{plan.planned:,}."
    )
    start, end = plan.zone.z[0], plan.zone.z[-1]
    line = charts.Line(
        [start - 0.5, start, *plan.zone.z, end, end + 0.3], [plan.planned] * 2 + plan.zone.size + [plan.planned] * 2
    )
    yield Figure(
        "zone",
        "The final size of a trial that continues, against its interim statistic.",
        "The final size rises to its cap where the promising zone starts, and falls back to the planned size.",
        [charts.lines([line], "Interim z", "Final size", y_scale="from_zero")],
        height=2.3,
    )


def characteristics(words: Words, plan: Adaptation) -> Blocks:
    if words.public and plan.zone:
        return
    early = stops_early(words)
    names = {"h1": "Alternative", "h0": "Null"}
    yield (
        f"@tbl-final-size and @fig-final-size give the distribution of the final number of "
        f"{words.layout.counted}{' analysed' if plan.zone else ''}."
    )
    rows = [
        [
            name,
            chance(sizes.increase_probability),
            fixed(sizes.mean),
            *(f"{size:,}" for size in sizes.percentiles.values()),
        ]
        for name, sizes in ((name, plan.final_size[key]) for key, name in names.items())
    ]
    header = [
        "Scenario",
        "Size is raised",
        "Mean",
        *(f"{level}th percentile" for level in plan.final_size["h1"].percentiles),
    ]
    caption = f"The final number of {words.layout.counted}{' analysed, with early stops included' if early else ''}."
    yield Table("final-size", caption, header, rows, "1l" + " 1r" * (len(header) - 1))
    steps = [
        charts.Line(
            [x for size in sizes.sizes for x in (size, size)],
            [0, *(y for p in sizes.cumulative for y in (p, p))][:-1],
            name,
        )
        for name, sizes in ((name, plan.final_size[key]) for key, name in names.items())
    ]
    yield Figure(
        "final-size",
        "The probability that the trial ends at or below each size.",
        "Cumulative distribution of the final size under the null hypothesis and the alternative.",
        [
            charts.lines(
                steps, count_label(words) if plan.zone else "Participants", "Cumulative probability", whole_x=True
            )
        ],
    )
    if rival := plan.comparator:
        yield (
            f"A group sequential design can reach the same power without re-estimation, and is often more efficient "
            f"[@jennison2015]. With the same kind of bounds at the same fractions of its information, it would "
            f"need at most {rival.maximum:,} {words.layout.counted}, against {plan.maximum:,} here. "
            "@tbl-rival compares the two."
        )
        columns = zip(
            rival.effect_multiples, rival.power, rival.rival_power, rival.mean_size, rival.rival_mean_size, strict=True
        )
        rows = [
            [percent(multiple), chance(ours), chance(theirs), fixed(size), fixed(other)]
            for multiple, ours, theirs, size, other in columns
        ]
        header = [
            "Effect, as a share of that assumed",
            "Power, this design",
            "Power, group sequential",
            "Mean size, this design",
            "Mean size, group sequential",
        ]
        caption = (
            f"Re-estimation against a group sequential design of equal power. Sizes are of the {words.layout.counted} "
            "analysed, and effects are measured from the null hypothesis, on the scale of *z*."
        )
        yield Table("rival", caption, header, rows, "1r 1r 1r 1r 1r")
    if plan.misjudged:
        label, show = words.endpoint.varied()[plan.misjudged[0].assumption]
        yield "@tbl-misjudged shows what the review achieves when the assumption behind it is wrong."
        rows = [
            [show(row.value), chance(row.fixed_power), chance(row.power), fixed(row.mean_size)]
            for row in plan.misjudged
        ]
        header = [label, "Power without the review", "Power with it", "Mean participants"]
        yield Table("misjudged", "The effect of the blinded review.", header, rows, "3r 2r 2r 2r")
