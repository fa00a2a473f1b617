"""The mean and variance of a time-to-event statistic under each method, in symbols and in numbers."""

from collections.abc import Mapping

from trialplan.report.document import Blocks, Equation
from trialplan.report.words import sentences, span, tex
from trialplan.results.parallel import ParallelDesign
from trialplan.spec.endpoints.time_to_event import SurvivalSpec

_WEIGHTS = {
    "tarone_ware": "The weight $w$ is the square root of the share at risk [@tarone1977].",
    "fleming_harrington": r"The weight is $w = S^\rho(1 - S)^\gamma$, for the pooled survival $S$ [@fleming1991].",
    "maxcombo": (
        r"Each statistic has a weight $w = S^\rho(1 - S)^\gamma$, for the pooled survival $S$ [@fleming1991]; the "
        r"figures here are for the first."
    ),
}


def moments(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    if spec.analysis.on_curves:
        return _on_curves(spec, design)
    if design.method in ("direct", "barthel", "barthel_distant"):
        return integrated(spec, design.derived, design.method, design.effect.direction)
    return _short(spec, design)


def _short(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived, ratio = design.derived, tex(design.effect.hazard_ratio or 0.0)
    q, share, drift = tex(derived["treated_share"]), tex(derived["event_probability"]), tex(derived["drift"], 5)
    only_events = r"$\sigma = 1$. The power thus depends only on the number of events, $NP$."
    if design.method == "schoenfeld":
        worked = rf"\sqrt{{{q} \times (1 - {q}) \times {share}}}\,\left|\log({ratio}/{tex(spec.margin)})\right|"
        yield Equation(rf"\mu = \sqrt{{q(1 - q)P}}\,\left|\log(\theta/\theta_0)\right| = {worked} = {drift},")
        yield f"and {only_events}"
    elif design.method == "freedman":
        r = tex(spec.ratio[1] / spec.ratio[0])
        worked = rf"\frac{{\left|1 - {ratio}\right|\sqrt{{{r} \times {share}}}}}{{1 + {r} \times {ratio}}}"
        yield Equation(rf"\mu = \frac{{\left|1 - \theta\right|\sqrt{{rP}}}}{{1 + r\theta}} = {worked} = {drift},")
        yield f"where $r = q/(1 - q)$, and {only_events}"
    else:
        yield Equation(
            r"\mu = \frac{\left|\log(\theta/\theta_0)\right|}{s_0}, \qquad \sigma = \frac{s}{s_0}, \qquad s^2 = "
            r"\frac{1}{(1 - q)P_0} + \frac{1}{qP_1}."
        )
        yield (
            rf"Here $s = {tex(derived['standard_error'], 5)}$, and $s_0 = {tex(derived['null_error'], 5)}$ is the same "
            r"quantity when the hazards have the ratio $\theta_0$ and keep their allocation-weighted mean."
        )


def integrated(spec: SurvivalSpec, derived: Mapping[str, float], method: str, direction: int) -> Blocks:
    weighted = spec.analysis.test != "logrank"
    rho, gamma, _ = spec.analysis.exponents[0]
    w, w2 = ("w", "w^2") if weighted else ("", "")
    difference = r"(1 - \pi)\,e_1 - \pi\,e_0" if direction > 0 else r"\pi\,e_0 - (1 - \pi)\,e_1"
    yield Equation(
        rf"U = \int {w}\left({difference}\right) dt, \qquad V = \int {w2}\pi(1 - \pi)(e_0 + e_1)\,dt, \qquad \mu = "
        rf"\frac{{U}}{{\sqrt{{V}}}}."
    )
    weight = ", the estimated weight included" if weighted else ""
    sooner = r" An event also brings the analysis forward, which subtracts $d\mu/dP$, the change in $\mu$ as $T$ moves."
    spread = {
        "direct": r"The variance $\sigma^2$ follows by the delta method. A participant who leaves at a time $X$ "
        r"contributes the derivative of $\mu$ with respect to the arm’s density of events at $X$, if that is an event, "
        f"and the integral up to $X$ of its derivative with respect to the arm’s number at risk{weight}."
        f"{sooner if spec.analysis.by_events else ''} The variance of this contribution within arms gives",
        "barthel": "For a local alternative",
        "barthel_distant": (
            rf"For a distant alternative $\sigma^2 = \int {w2} e_0 e_1/(e_0 + e_1)\,dt / "
            rf"V$, which gives"
        ),
    }[method]
    yield sentences(
        r"Here $e_0 = (1 - q)y_0 h_0$ and $e_1 = q y_1 h_1$ are the arms’ densities of events, and "
        r"$\pi = \theta_0 q y_1/((1 - q)y_0 + \theta_0 q y_1)$ is the chance under the null hypothesis that an event "
        r"falls in the experimental arm.",
        _WEIGHTS.get(spec.analysis.test),
        rf"It has $\rho = {tex(rho, 6)}$ and $\gamma = {tex(gamma, 6)}$." if rho or gamma else None,
        "Both integrals are taken within each stratum, with its share of the participants, and added."
        if spec.stratified
        else None,
        rf"The integrals are $U = {tex(derived['score_mean'], 5)}$ and $V = {tex(derived['score_variance'], 5)}$, so "
        rf"$\mu = {tex(derived['drift'], 5)}$.",
        rf"{spread} $\sigma = {tex(derived['spread'], 5)}$.",
    )


def _on_curves(spec: SurvivalSpec, design: ParallelDesign) -> Blocks:
    derived, mean = design.derived, spec.analysis.test == "rmst"
    summary, lost = (
        (r"\int_0^\tau S_j\,dt", r"\left(\int_t^\tau S_j\,du\right)^2") if mean else (r"S_j(\tau)", r"S_j(\tau)^2")
    )
    gap = ("m_0 - m_1" if design.effect.direction > 0 else "m_1 - m_0") + (" + M" if spec.margin else "")
    yield Equation(
        rf"m_j = {summary}, \qquad v_j = \int_0^\tau {lost} \frac{{h_j}}{{q_j y_j}}\,dt, \qquad \mu = "
        rf"\frac{{{gap}}}{{\sqrt{{v_0 + v_1}}}},"
    )
    values = ", ".join(
        f"${symbol}_{j} = {tex(derived[f'{arm}_{key}'], 5)}$"
        for symbol, key in (("m", "summary"), ("v", "variance"))
        for j, arm in enumerate(("control", "treated"))
    )
    unit = f" {span(spec.analysis.tau or 0.0, spec.time_unit).split()[-1]}"
    margin = f" the margin is $M = {tex(spec.margin)}$," if spec.margin else ""
    yield (
        rf"and $\sigma = 1$. Here the horizon is $\tau = {tex(spec.analysis.tau or 0.0, 6)}${unit},{margin} and "
        f"$q_j$ is arm $j$’s share of the participants. The assumptions give {values}, and so "
        rf"$\mu = {tex(derived['drift'], 5)}$."
    )
