"""The power of one t test, or of two one-sided ones, as a formula."""

ONE = r"$T_\nu(c; \lambda)$ is the distribution function of a non-central *t* variable with non-centrality $\lambda$."
TWO = r"$\Phi$ is the standard normal distribution function, and $\nu W^2$ is chi-square on $\nu$ degrees of freedom."


def formula(distances: list[str], error: str, cut: str, df: str, scale: str = "") -> str:
    """In symbols or in numbers, with a distance for each test. `ONE` and `TWO` explain the other symbols."""
    ratios = [rf"{scale}\frac{{{distance}}}{{{error}}}" for distance in distances]
    if len(ratios) == 1:
        return rf"1 - T_{{{df}}}\left({cut};\ {ratios[0]}\right)"
    both = " + ".join(rf"\Phi\left({ratio} - {cut} W\right)" for ratio in ratios)
    return rf"\operatorname{{E}}\left[\max\left(0,\ {both} - 1\right)\right]"
