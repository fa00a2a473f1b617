"""The method of a cluster-randomized trial, with its numbers."""

from trialplan.report.core import t_power
from trialplan.report.document import Blocks, Equation, Table
from trialplan.report.layouts.cluster.phrases import ClusterPhrases
from trialplan.report.words import about, chance, fixed, sentences, tex
from trialplan.results.parallel import SimulatedSearch

Words = ClusterPhrases
_ARMS = ("control", "treated")


def formula(words: Words) -> Blocks:
    derived, clusters = words.design.derived, words.design.clusters
    yield (
        f"Power is calculated {words.formula_source()}. Outcomes within a cluster have the intracluster "
        rf"correlation $\rho = {tex(words.spec.design.icc, 6)}$. In an arm of $K$ clusters, with $m$ evaluable "
        f"participants in each{' on average' if words.varying else ''}, that multiplies the variance by the "
        f"design effect"
    )
    yield from _design_effect(words)
    terms = " + ".join(
        rf"\frac{{{tex(derived[f'{arm}_sd'], 5)}^2 \times {tex(derived[f'{arm}_design_effect'], 5)}}}"
        rf"{{{number} \times {tex(derived[f'{arm}_cluster_size'], 6)}}}"
        for arm, number in zip(_ARMS, clusters.per_arm, strict=True)
    )
    spread = (
        r"$\sqrt{p(1 - p)}$ for the arm’s proportion $p$" if words.binary else "between and within clusters together"
    )
    yield (
        rf"@tbl-arms has the values for each arm, where $\sigma$ is the outcome’s standard deviation, {spread}. The "
        "estimated difference has the standard error"
    )
    yield Equation(
        rf"s = \sqrt{{\frac{{\sigma_0^2 D_0}}{{K_0 m_0}} + \frac{{\sigma_1^2 D_1}}{{K_1 m_1}}}} = \sqrt{{{terms}}} = "
        rf"{tex(derived['standard_error'])},"
    )
    yield "and the power is"
    yield from _power(words)
    columns = ("cluster_size", "size_cv", "sd", "design_effect")
    rows = [
        (
            name,
            f"{number:,}",
            *(about(derived[f"{arm}_{column}"], 3 if column == "size_cv" else 5) for column in columns),
        )
        for name, number, arm in zip((words.control, words.treated), clusters.per_arm, _ARMS, strict=True)
    ]
    header = (
        "Arm",
        "Clusters, $K$",
        "Mean evaluable size, $m$",
        "Coefficient of variation of size",
        r"$\sigma$",
        "Design effect, $D$",
    )
    yield Table("arms", "Each arm’s clusters.", header, rows, "22l 13r 19r 19r 10r 17r")


def _design_effect(words: Words) -> Blocks:
    spec = words.spec
    if not words.varying:
        yield Equation(r"D = 1 + (m - 1)\rho.")
        return
    if spec.method == "eldridge":
        yield Equation(r"D = 1 + \left((1 + v^2)\,m - 1\right)\rho,")
        yield (
            "where $v$ is the coefficient of variation of the evaluable sizes. This is the design effect of weighting "
            "clusters by their size, which is no more efficient than the analysis planned."
        )
        return
    if spec.analysis.test == "unweighted":
        yield Equation(r"D = m\operatorname{E}\left[\rho + \frac{1 - \rho}{M}\right].")
        rest = "A cluster that is left empty is not analysed, and $D$ is divided by the chance that it is not."
        rest = rest if any(spec.dropout_chances) else ""
    else:
        yield Equation(
            r"D = \frac{m}{\operatorname{E}[w]}\left(1 + \frac{\operatorname{Var}[w]}{K \operatorname{E}[w]^2}\right),"
            r"\qquad w = \frac{M}{1 + (M - 1)\rho}."
        )
        rest = "The last factor of $D$ allows for chance in the sizes of an arm’s clusters."
    thinned = "Each participant then drops out independently." if any(spec.dropout_chances) else None
    yield sentences("Here $M$ is a cluster’s evaluable size.", words.size_distribution(), thinned, rest)


def _power(words: Words) -> Blocks:
    derived, both, mixed = words.design.derived, words.kind == "equivalence", "variance_floor" in words.design.derived

    def power(distances: list[str], error: str, cut: str, df: str) -> str:
        ratios = [rf"\frac{{{distance}}}{{{error}}}" for distance in distances]
        if not (both or mixed):
            return t_power.formula(distances, error, cut, df)
        terms = " + ".join(rf"\Phi\left({ratio} - {cut}\sqrt{{V}}\right)" for ratio in ratios)
        return r"\operatorname{E}\left[" + (rf"\max\left(0,\ {terms} - 1\right)" if both else terms) + r"\right]"

    yield Equation(power([r"\Delta_1", r"\Delta_2"] if both else [r"\Delta"], "s", "c", r"\nu") + ".", "power")
    distance = {
        "superiority": r"$\Delta$ is the size of the assumed difference",
        "non_inferiority": r"$\Delta$ is the distance from the assumed difference to the margin",
        "equivalence": r"$\Delta_1$ and $\Delta_2$ are the distances from the assumed difference to the two limits",
    }[words.kind]
    df, pooled = words.design.clusters.degrees_of_freedom, derived["assumed_error"] / derived["standard_error"]
    cut = (
        rf"The cut-off $c$ is the upper {tex(words.spec.hypothesis.one_sided_alpha, 6)} point of *t* on "
        rf"$K_0 + K_1 - 2 = {df}$ degrees of freedom"
    )
    if abs(pooled - 1) > 5e-4:
        cut += f", times {tex(pooled)} because the test pools two unequal variances"
    nu = rf"The variance is estimated on $\nu = {tex(df if mixed else derived['variance_df'], 4)}$ degrees of freedom"
    if not mixed and abs(derived["variance_df"] / df - 1) > 5e-4:
        nu += ", by Satterthwaite’s approximation"
    worked = f"For this trial{', with the final analysis alone' * bool(words.spec.interim)}, @eq-power is"
    yield sentences(f"Here {distance}.", _distribution(derived, both), f"{cut}.", f"{nu}.", worked)
    numbers = tex(derived["standard_error"]), tex(derived["critical_value"] * pooled), tex(derived["variance_df"])
    yield Equation(f"{power(words.endpoint.clearances(), *numbers)} = {tex(derived['power'])}.")


def _distribution(derived: dict[str, float], both: bool) -> str:
    normal = r"$\Phi$ is the standard normal distribution function"
    if "variance_floor" in derived:
        return (
            rf"{normal}. The model never estimates a negative variance between clusters, so $V$ is the greater of $W$ "
            r"and $aW + (1 - a)f$, where $\nu W$ is chi-square on $\nu$ degrees of freedom, "
            rf"$f = (1 - \rho)/D = {tex(derived['variance_floor'])}$, and $a = {tex(derived['cluster_share'], 3)}$ is "
            "the clusters’ share of all the degrees of freedom."
        )
    if both:
        return rf"{normal}, and $\nu V$ is chi-square on $\nu$ degrees of freedom."
    return t_power.ONE


def rounding(words: Words) -> str:
    design, exact = words.design, words.design.unrounded
    if design.solved_for == "clusters" and words.spec.interim:
        return (
            f"With the {words.interims}, the trial reaches the target power at {fixed(exact.clusters, 2)} clusters. "
            f"The next number in the allocation ratio that has the target power is {design.clusters.total:,}."
        )
    if design.solved_for == "clusters":
        return (
            f"The formula reaches the target power at {fixed(exact.clusters, 2)} clusters, and rounding up in the "
            f"allocation ratio gives {design.clusters.total:,}."
        )
    if design.solved_for == "cluster_size":
        return (
            f"The formula reaches the target power when {fixed(exact.cluster_size, 2)} participants are recruited in "
            f"each cluster, and rounding up gives {design.clusters.size:,}."
        )
    return "The number of clusters and their size were fixed in advance."


def search(words: Words, found: SimulatedSearch) -> Blocks:
    what = "cluster size" if words.design.solved_for == "cluster_size" else "number of clusters"
    yield (
        f"The {what} was found by simulation, as @sec-simulation describes, with {found.iterations:,} trials of each "
        "design in @tbl-search. The one chosen reaches the target power, and the next smaller does not. The check in "
        "that section uses other random numbers, so it is not flattered by this choice."
    )
    rows = [
        (words.needed(size), f"{size:,}", chance(power, 2))
        for size, power in zip(found.sizes, found.powers, strict=True)
    ]
    yield Table("search", "The designs tried.", (words.lever, "Participants", "Simulated power"), rows, "1r 1r 1r")
