"""How the power of a trial with two endpoints is found."""

from trialplan.report.core import monitoring, rules
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.two_endpoints.phrases import TARGETS, Phrases, of_endpoint
from trialplan.report.words import fixed, percent, sentences, tex


def method(words: Phrases) -> Blocks:
    yield (
        "Each endpoint’s test is first taken by itself, as in a trial of the same size with one endpoint. The two "
        "are then joined through the correlation of their statistics."
    )
    for index, each in enumerate(words.each):
        level = percent(words.spec.level(index))
        yield (
            f"**{words.title(index)}.** By itself, at a one-sided level of {level} and with {words.amount(index)}, it "
            f"has {each.power()} power."
        )
        if each.spec.interim:
            yield from of_endpoint(index, monitoring.method(each))
        yield from of_endpoint(index, each.analysis.formula())
    yield from _correlation(words)
    yield from _joint(words)
    design = words.design
    if design.solved_for != "sample_size":
        size = f"The total of {design.sample_size.total:,} was fixed in advance."
    else:
        size = (
            f"The power for {TARGETS[design.power_for]} reaches the target with "
            f"{fixed(design.unrounded.sample_size, 2)} participants randomized. The next total that keeps the "
            f"allocation ratio and has that power is {design.sample_size.total:,}."
        )
    lost = any(each.design.sample_size.evaluable < design.sample_size.total for each in words.each)
    yield sentences(
        "**Rounding.**",
        size,
        "Evaluable participants are rounded down in each arm." if lost else None,
        "The events that this total is expected to give are rounded to whole numbers."
        if any(words.spec.timed)
        else None,
        "The powers and bounds are those of the whole-number trial"
        + (", so they can differ a little from a formula’s value above." if any(words.spec.timed) else "."),
    )


def _correlation(words: Phrases) -> Blocks:
    spec, found = words.spec, words.design.correlation
    control, treated = (fixed(value, 2) for value in found.outcomes)
    implied = (
        f"{control} in each arm"
        if control == treated
        else f"{treated} on {words.treated} and {control} on {words.control}"
    )
    kind = (
        "Spearman’s rank correlation of the two uncensored outcomes"
        if any(spec.timed)
        else "Pearson’s correlation of the two outcomes"
    )
    kinds = {endpoint.type for endpoint in spec.endpoints}
    adjusted = any(endpoint.analysis.test == "ancova" for endpoint in spec.endpoints)
    unordered = "Either event may come first, and neither ends the follow-up for the other."
    measured = "The measured outcome is taken to exist whether or not the event has happened by then."
    yield sentences(
        "**Correlation.**",
        words.correlated(),
        "The second of those times has whatever distribution gives the earlier of the two its stated curve."
        if spec.composite is not None
        else unordered
        if all(spec.timed)
        else measured
        if any(spec.timed)
        else None,
        f"{kind}{' as they are analysed' * adjusted} is then {implied}." if kinds != {"continuous"} else None,
    )
    terms = [
        "for a measured outcome it is the deviation from the arm’s mean, weighted as the test weights that arm"
        if not all(spec.timed)
        else None,
        "for a log-rank test it is the event less its cumulative hazard, weighted by the chance under the null "
        "hypothesis that an event at that time falls in the other arm [@sugimoto2013]"
        if any(spec.timed)
        else None,
    ]
    yield (
        r"In a large trial each statistic is a sum of one term $\phi$ for each participant: "
        f"{'; '.join(filter(None, terms))}. A term is zero for data that the analysis does not see. The correlation "
        "of the statistics is therefore"
    )
    yield Equation(
        r"r = \frac{\sum_j q_j\,\mathrm{Cov}_j(\phi_1, \phi_2)}"
        r"{\sqrt{\sum_j q_j\,\mathrm{Var}_j(\phi_1) \sum_j q_j\,\mathrm{Var}_j(\phi_2)}},",
        "correlation",
    )
    yield (
        "where arm $j$ has a share $q_j$ of the participants, and the moments are integrated numerically under the "
        f"assumptions. With each $z$ signed to favour {words.treated}, @eq-correlation gives "
        f"$r = {tex(found.statistics[-1][-1], 3)}$"
        + (" for the final analyses; @tbl-correlation has every pair." if words.monitored else ".")
    )
    if words.monitored:
        names = [[rules.look_name(k, each.design.looks) for k in range(len(each.design.looks))] for each in words.each]
        rows, down = found.statistics, int(len(names[1]) > len(names[0]))
        if down:
            rows = [list(column) for column in zip(*rows, strict=True)]
        yield Table(
            "correlation",
            f"The correlation of the statistics for {words.name(down)} (rows) and {words.name(1 - down)} (columns).",
            ["Analysis", *names[1 - down]],
            [[name, *(fixed(value, 3) for value in row)] for name, row in zip(names[down], rows, strict=True)],
            "1l" + " 1r" * len(names[1 - down]),
        )


def _joint(words: Phrases) -> Blocks:
    design, passing = words.design, words.spec.design.pass_alpha
    first, second = (tex(each.alone.power) for each in design.endpoints)
    opening = (
        "**Both endpoints.** Let $E_i$ be the event that endpoint $i$ crosses an efficacy bound at its own level, so "
        f"that $P(E_1) = {first}$ and $P(E_2) = {second}$."
    )
    if words.monitored:
        yield (
            f"{opening} The chance $P(E_1 E_2)$ of both is integrated over the joint normal distribution of all the "
            "statistics, on a fixed quasi-random grid, with each endpoint’s own power kept as it is."
        )
    else:
        yield (
            rf"{opening} With $\Phi_2$ for the bivariate normal distribution function [@sozu2011], the chance of "
            "both is"
        )
        yield Equation(r"P(E_1 E_2) = \Phi_2\left(\Phi^{-1}(P(E_1)),\ \Phi^{-1}(P(E_2));\ r\right).")
    powers = design.powers
    if words.rule == "fixed_order":
        yield f"That chance is {tex(powers.both)}. Under the fixed order it is also the second endpoint’s power."
        return
    both = tex(sum(each.alone.power for each in design.endpoints) - powers.either if passing else powers.both)
    full = " and ".join(tex(each.at_full_alpha.power) for each in design.endpoints if each.at_full_alpha)
    yield sentences(
        f"That chance is {both}, and the power for either endpoint is $P(E_1) + P(E_2) - P(E_1 E_2) = "
        f"{tex(powers.either)}$.",
        f"Let $F_i$ be the same event at the full level, which has the chances {full}. With alpha passed on, the power "
        f"for the first endpoint is $P(E_1) + P(F_1 E_2) - P(E_1 E_2) = {tex(powers.first)}$, and that for the second "
        f"is likewise {tex(powers.second)}. Their sum, less the power for either, is the power for both: "
        f"{tex(powers.both)}." * passing,
    )
