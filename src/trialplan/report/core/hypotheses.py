"""The null and alternative hypotheses as an equation."""

from trialplan.report.document import Equation
from trialplan.report.words import tex


def equation(
    symbol: str, null: float, better: int, *, both_tails: bool = False, other: float | None = None
) -> Equation:
    """`better` is +1 if higher values are, and −1 if lower ones are. `other` is the second limit of equivalence."""
    if other is not None:
        low, high = (tex(limit, 5) for limit in sorted((null, other)))
        h0, h1 = rf"{symbol} \le {low} \quad \text{{or}} \quad {symbol} \ge {high}", f"{low} < {symbol} < {high}"
    else:
        signs = ("=", r"\ne") if both_tails else (r"\le", ">") if better > 0 else (r"\ge", "<")
        h0, h1 = (f"{symbol} {sign} {tex(null, 5)}" for sign in signs)
    return Equation(rf"H_0: {h0} \quad \text{{ against }} \quad H_1: {h1}.")
