"""The schedule and the stopping rules of interim analyses, in words."""

from collections.abc import Iterator
from typing import Any

from trialplan.report.core.rules import Words
from trialplan.report.document import Blocks, Equation
from trialplan.report.parts import Part
from trialplan.report.words import capital, chance, listing, percent, plain, sentences, stated, tex
from trialplan.report.writer import Assumption
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.interim import EfficacyRule, FutilityRule, Stopping

WITHHELD = "a rule that is given to the monitoring committee"
_NUMBERS = ("No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
_SPENDING = {
    "obrien_fleming": ("the O’Brien–Fleming-type function", "lan1983", r"2 - 2\Phi\left(z_{1-E/2}/\sqrt{t}\right)"),
    "pocock": ("the Pocock-type function", "lan1983", r"E \log\left(1 + (e - 1)t\right)"),
    "hwang_shih_decani": (
        "the Hwang–Shih–DeCani function with γ = {}",
        "hwang1990",
        r"E\,\frac{1 - e^{-\gamma t}}{1 - e^{-\gamma}}",
    ),
    "kim_demets": ("the power function with ρ = {}", "kim1987", r"E\,t^\rho"),
}
_BOUNDARIES = {
    "obrien_fleming": ("the O’Brien–Fleming boundary", "obrien1979"),
    "pocock": ("the Pocock boundary", "pocock1977"),
    "wang_tsiatis": ("the Wang–Tsiatis boundary with Δ = {}", "wang1987"),
    "haybittle_peto": ("the Haybittle–Peto rule, with an interim bound of {}", "haybittle1971"),
    "pampallona_tsiatis": ("the Pampallona–Tsiatis boundary with Δ = {}", "pampallona1994"),
}


def spending_family(rule: Stopping, error: str, interims: int) -> tuple[str, str | None]:
    if isinstance(rule.spending, list):
        amounts = [stated(amount) for look, amount in enumerate(rule.spending[:interims]) if rule.applies(look)]
        return f"spending a cumulative {error} of {listing(amounts)}", None
    name, source, _ = _SPENDING[rule.spending or ""]
    return f"spending {error} by {name.format(stated(rule.parameter))}", source


def _family(words: Words, rule: Stopping, error: str) -> tuple[str, str | None]:
    """How the bounds are set, to follow "set by", and the reference."""
    if rule.spending:
        return spending_family(rule, error, len(words.design.looks) - 1)
    if rule.boundary:
        name, source = _BOUNDARIES[rule.boundary]
        peto = isinstance(rule, EfficacyRule) and rule.boundary == "haybittle_peto"
        return name.format(stated(rule.z if peto else rule.parameter)), source  # type: ignore[attr-defined]
    assert isinstance(rule, FutilityRule)
    values = [value for value in rule.z or rule.effect or rule.conditional_power or () if value is not None]
    in_turn = ", in turn" * (len(values) > 1)
    if rule.conditional_power:
        case = "the trend so far" if rule.assuming == "trend" else "the effect that the design is powered for"
        return f"a conditional power of {listing([percent(value) for value in values])} under {case}{in_turn}", None
    if rule.effect:
        effects = listing([words.endpoint.on_effect_scale(value) for value in values])
        return f"an estimated {words.endpoint.measure} of {effects}{in_turn}", None
    return f"a fixed *z* of {listing([stated(value) for value in values])}{in_turn}", None


def cited(family: tuple[str, str | None]) -> str:
    return f"{family[0]} [@{family[1]}]" if family[1] else family[0]


def bounded_looks(words: Part[Any, ParallelDesign], kind: str) -> str | None:
    """The interim looks that have this kind of bound; None if none has."""
    interims = words.design.looks[:-1]
    numbers = [str(number) for number, look in enumerate(interims, start=1) if getattr(look, f"{kind}_z") is not None]
    if len(numbers) == len(interims):
        return {1: "at the interim analysis", 2: "at either interim analysis"}.get(
            len(numbers), "at any interim analysis"
        )
    return f"at interim analys{'is' if len(numbers) == 1 else 'es'} {listing(numbers)} only" if numbers else None


def stops_early(words: Part[Any, ParallelDesign]) -> bool:
    return words.spec.interim is not None and any(bounded_looks(words, kind) for kind in ("efficacy", "futility"))


def _dates(words: Words) -> list[str]:
    """Of the interim analyses; only the last has the unit."""
    dates = [words.endpoint.date(look.time) for look in words.design.looks[:-1]]
    last = dates[-1] if len(dates) == 1 else f"{dates[-1].split()[0]} {words.spec.time_unit}"
    return [*(date.split()[0] for date in dates[:-1]), last]


def schedule(words: Words) -> str:
    interims = words.design.looks[:-1]
    number = _NUMBERS[len(interims)] if len(interims) < len(_NUMBERS) else f"A total of {len(interims)}"
    opening = f"{number} interim {'analysis is' if len(interims) == 1 else 'analyses are'} planned"
    counts = listing([f"{words.layout.count_at(look):,}" for look in interims])
    times = interims[0].time is not None and f"{listing(_dates(words))} after recruitment opens"
    if words.endpoint.dated:
        return f"{opening}, {times}, by when about {counts} {words.layout.counted} are expected."
    trigger = (
        f"after {counts} {words.layout.counted}"
        if words.design.events
        else f"when the outcomes of {counts} {words.layout.counted} are due"
    )
    return f"{opening}, {trigger}{f', expected about {times}' if times else ''}."


def when(words: Words, brief: bool = False) -> str:
    """What sets off the interim analyses. `brief` gives only the first and last of many."""
    counts = [f"{words.layout.count_at(look):,}" for look in words.design.looks[:-1]]
    points = _dates(words) if words.endpoint.dated else counts
    listed = f"{points[0]} to {points[-1]}" if brief and points[2:] else listing(points)
    return f"at {listed}" if words.endpoint.dated else f"after {listed} {words.layout.counted}"


def box(words: Words) -> str:
    """For the trial's flow diagram."""
    interims = len(words.design.looks) - 1
    return (
        f"{'Interim analysis' if interims == 1 else f'{interims} interim analyses'}\n{plain(when(words, brief=True))}"
    )


def so_far(words: Words) -> str | None:
    """Where the looks of a running trial fell."""
    if (run := words.design.as_run) is None or not run.done:
        return None
    counts = listing([f"{words.layout.count_at(look):,}" for look in run.looks[: run.done]])
    which = "analysis falls" if run.done == 1 else f"{run.done} analyses fall"
    return (
        f"As the trial has run, the first {which} at {counts} {words.layout.counted}, and the power is "
        f"{chance((run.attained or run).power)}."
    )


def purpose(words: Words) -> str | None:
    """One sentence, for the summary."""
    reasons = [kind for kind in ("efficacy", "futility") if bounded_looks(words, kind)]
    reasons += ["harm"] if "efficacy" in reasons and words.spec.hypothesis.counts_both_tails else []
    named = listing([words.success if reason == "efficacy" else reason for reason in reasons]) if reasons else ""
    return f"The trial can stop early for {named.replace(' and ', ' or ')}." if reasons else None


def stopping(words: Words) -> str:
    interim = words.spec.interim
    efficacy, futility = (
        f"{words.TESTED} will not stop early for {words.success}.",
        "There is no stopping rule for futility.",
    )
    if where := bounded_looks(words, "efficacy"):
        harm = (
            ", and the same bounds with the opposite sign stop it for harm"
            if words.spec.hypothesis.counts_both_tails
            else ""
        )
        both = ", if both one-sided tests cross the bound there" * (words.kind == "equivalence")
        efficacy = (
            f"{words.TESTED} can stop for {words.success} {where}{both}. The bounds are set by "
            f"{cited(_family(words, interim.efficacy, 'alpha'))}{harm}."
        )
    if where := bounded_looks(words, "futility"):
        bounds = WITHHELD if words.public else cited(_family(words, interim.futility, "beta"))
        if interim.futility.binding:
            status = (
                "These bounds are binding: the significance level holds only if the trial stops when one is crossed."
            )
        else:
            status = (
                "These bounds are non-binding: the significance level holds even if one is overruled, and the power "
                "assumes that none is."
            )
        futility = f"{words.TESTED} can stop for futility {where}, with bounds set by {bounds}. {status}"
    return sentences(efficacy, futility)


def assumptions(words: Words) -> Iterator[Assumption]:
    interim = words.spec.interim
    if interim.fractions:
        when = f"At {listing([percent(fraction) for fraction in interim.fractions])} of the information"
    elif interim.times:
        when = (
            f"At the information expected by {listing([stated(time) for time in interim.times])} {words.spec.time_unit}"
        )
    else:
        when = f"After {listing([f'{number:,}' for number in interim.counts])} {words.layout.counted}"
    yield words.given(interim.key, "Interim analyses", when, evidence=False)
    for kind, error in (("efficacy", "alpha"), ("futility", "beta")):
        rule = getattr(interim, kind)
        value = (
            "No early stop"
            if rule is None
            else "Withheld"
            if words.public and kind == "futility"
            else capital(_family(words, rule, error)[0])
        )
        row = words.given(f"interim.{kind}", f"{kind.capitalize()} bounds", value, evidence=False)
        yield row._replace(source="") if value == "Withheld" else row
    if interim.futility:
        status = "Binding" if interim.futility.binding else "Non-binding"
        yield words.given("interim.futility.binding", "Status of the futility bounds", status, evidence=False)._replace(
            source=""
        )


def method(words: Words) -> Blocks:
    interim, design = words.spec.interim, words.design
    if not stops_early(words):
        yield f"**Interim analyses.** {stopping(words)}"
        return
    yield (
        "**Interim analyses.** The bounds are found by recursive numerical integration [@armitage1969; @jennison2000], "
        r"for normal statistics with mean $\eta\sqrt{t_k}$ and correlation $\sqrt{t_j/t_k}$ at the information "
        rf"fractions $t_j \le t_k$, where $\eta$ is the drift. {stopping(words)}"
    )
    for rule, symbol, name, total in (
        (interim.efficacy, r"\alpha", "one-sided type I", tex(words.spec.hypothesis.one_sided_alpha, 6)),
        (interim.futility, r"\beta", "type II", tex(1 - design.derived["rule_power"])),
    ):
        if rule and isinstance(rule.spending, str) and not (words.public and rule is interim.futility):
            linear = rule.spending == "hwang_shih_decani" and not rule.gamma
            spent = "E t" if linear else _SPENDING[rule.spending][2]
            yield f"Of the {name} error ${symbol} = {total}$, the part spent by the information fraction $t$ is"
            yield Equation(f"{symbol}(t) = {spent.replace('E', f'{symbol} ')}.")
            if r"\Phi" in spent:
                yield r"Here $\Phi$ is the standard normal distribution function, and $z_p = \Phi^{-1}(p)$."
    if words.kind == "equivalence":
        yield (
            "Each one-sided test has these bounds. Both must reject, so the level is not divided between them. Both "
            "statistics follow the one estimate, so each bound marks off an interval for it. That interval is given "
            "the chance that the formula below gives a single analysis of the look’s size, and the looks are joined "
            "with the correlation above. What follows is that formula for the final analysis, as if it were the only "
            "one."
        )
        return
    if "own_drift" in design.derived:
        yield (
            r"The effect changes with time, so for the futility bounds $\sqrt{t_k}$ in that mean gives way to the "
            "statistic’s own mean at each analysis, as a share of that at the last. These bounds need "
            f"$R = {tex(design.derived['inflation_factor'], 5)}$ times the square of the mean that a single analysis "
            f"needs for a power of {percent(design.derived['rule_power'], 3)}. {words.analysis.sequential_power()}"
        )
        return
    yield (
        f"At constant drift, these bounds need $R = {tex(design.derived['inflation_factor'], 5)}$ times the "
        f"information of a single analysis for a power of {percent(design.derived['rule_power'], 3)}; $R$ is the "
        f"inflation factor. {words.analysis.sequential_power()}"
    )
