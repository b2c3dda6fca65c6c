"""The shipped models."""

from exact_sbut.models.model import Flow, Map, Real


class Optoelectronic(Map):
    """The optoelectronic map of Brady, Zhang and Motter (arXiv:2106.13220), with I(x) = (1 - cos x)/2:

        x_i(t + 1) = beta I(x_i) - sigma sum_j L_ij I(x_j) + delta   (mod 2 pi).

    With adjacency coupling the middle term is + sigma sum_j A_ij I(x_j).

    >>> Optoelectronic(beta=7.5)
    Optoelectronic(beta=7.5, delta=0.525, sigma=1.5)
    """

    def __init__(self, beta: Real = 8.5, sigma: Real = 1.5, delta: Real = 0.525) -> None:
        super().__init__(
            "beta*(1 - cos(x))/2 + delta",
            "(1 - cos(x))/2",
            "x",
            parameters={"beta": beta, "delta": delta},
            sigma=sigma,
            period="2*pi",
        )


class Rossler(Flow):
    """The Rössler flow F = (-y - z, x + a y, b + z (x - c)), coupled through x: H = (x, 0, 0).

    >>> Rossler(sigma=0.5)
    Rossler(a=0.2, b=0.2, c=5.7, sigma=0.5)
    """

    def __init__(self, *, a: Real = 0.2, b: Real = 0.2, c: Real = 5.7, sigma: Real = 1.0) -> None:
        super().__init__(
            "-y - z, x + a*y, b + z*(x - c)",
            "x, 0, 0",
            "x, y, z",
            parameters={"a": a, "b": b, "c": c},
            sigma=sigma,
            initial_range=[(-5, 5), (-5, 5), (0, 1)],
        )
