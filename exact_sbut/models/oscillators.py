"""The shipped models."""

from collections.abc import Callable

from exact_sbut.models.model import Flow, Map, Model, Real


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


class Lorenz(Flow):
    """The Lorenz flow F = (s (y - x), x (rho - z) - y, x y - beta z), coupled through x."""

    def __init__(self, *, s: Real = 10, rho: Real = 28, beta: Real = "8/3", sigma: Real = 1.0) -> None:
        super().__init__(
            "s*(y - x), x*(rho - z) - y, x*y - beta*z",
            "x, 0, 0",
            "x, y, z",
            parameters={"s": s, "rho": rho, "beta": beta},
            sigma=sigma,
            initial_range=[(-10, 10), (-10, 10), (15, 35)],
        )


class Chua(Flow):
    """Chua's circuit on its double scroll, coupled through x. The diode's slope is m0 inside |x| < 1."""

    def __init__(
        self, *, alpha: Real = 10, beta: Real = 14.87, m0: Real = -1.27, m1: Real = -0.68, sigma: Real = 1.0
    ) -> None:
        super().__init__(
            "alpha*(y - x - m1*x - (m0 - m1)*(abs(x + 1) - abs(x - 1))/2), x - y + z, -beta*y",
            "x, 0, 0",
            "x, y, z",
            parameters={"alpha": alpha, "beta": beta, "m0": m0, "m1": m1},
            sigma=sigma,
            initial_range=(-0.1, 0.1),
        )


class VanDerPol(Flow):
    """The van der Pol oscillator F = (y, mu (1 - x²) y - x), coupled through y."""

    def __init__(self, *, mu: Real = 1.0, sigma: Real = 1.0) -> None:
        super().__init__(
            "y, mu*(1 - x^2)*y - x", "0, y", "x, y", parameters={"mu": mu}, sigma=sigma, initial_range=(-2, 2)
        )


class Duffing(Flow):
    """The forced double well F = (y, x - x³ - delta y + gamma cos(omega t)), coupled through x."""

    def __init__(self, *, delta: Real = 0.3, gamma: Real = 0.5, omega: Real = 1.2, sigma: Real = 1.0) -> None:
        super().__init__(
            "y, x - x^3 - delta*y + gamma*cos(omega*t)",
            "x, 0",
            "x, y",
            parameters={"delta": delta, "gamma": gamma, "omega": omega},
            sigma=sigma,
            initial_range=(-1, 1),
        )


class StuartLandau(Flow):
    """For w = x + i y, the oscillator F = w - (1 + i c2) |w|² w with H = (1 + i c1) w."""

    def __init__(self, *, c1: Real = -1.8, c2: Real = 4, sigma: Real = 1.0) -> None:
        super().__init__(
            "x - (x^2 + y^2)*(x - c2*y), y - (x^2 + y^2)*(y + c2*x)",
            "x - c1*y, y + c1*x",
            "x, y",
            parameters={"c1": c1, "c2": c2},
            sigma=sigma,
            initial_range=(-1, 1),
        )


class Kuramoto(Flow):
    """Phases with F = omega and the Kuramoto–Sakaguchi coupling pair = sin(x_j - x_i - alpha)."""

    def __init__(self, *, omega: Real = 1.0, alpha: Real = 0.0, sigma: Real = 1.0) -> None:
        super().__init__(
            "omega",
            variables="x",
            pair="sin(x_j - x_i - alpha)",
            parameters={"omega": omega, "alpha": alpha},
            sigma=sigma,
            period="2*pi",
        )


class FitzHughNagumo(Flow):
    """The neuron F = (v - v³/3 - w + current, epsilon (v + a - b w)), coupled through v."""

    def __init__(
        self, *, a: Real = 0.7, b: Real = 0.8, epsilon: Real = 0.08, current: Real = 0.5, sigma: Real = 1.0
    ) -> None:
        super().__init__(
            "v - v^3/3 - w + current, epsilon*(v + a - b*w)",
            "v, 0",
            "v, w",
            parameters={"a": a, "b": b, "epsilon": epsilon, "current": current},
            sigma=sigma,
            initial_range=[(-2, 2), (-0.5, 1.5)],
        )


class HindmarshRose(Flow):
    """The neuron F = (y + 3x² - x³ - z + current, 1 - 5x² - y, r (s (x + 1.6) - z)), coupled through x."""

    def __init__(self, *, current: Real = 3.2, r: Real = 0.006, s: Real = 4, sigma: Real = 1.0) -> None:
        super().__init__(
            "y + 3*x^2 - x^3 - z + current, 1 - 5*x^2 - y, r*(s*(x + 1.6) - z)",
            "x, 0, 0",
            "x, y, z",
            parameters={"current": current, "r": r, "s": s},
            sigma=sigma,
            initial_range=[(-1.5, 1.5), (-8, 0), (2.8, 3.4)],
        )


class ChemicalSynapses(Flow):
    """Bursting Hindmarsh–Rose neurons, F = (2.8x² - x³ - y - z, 4.4x² - y, mu (9x + 5 - z)). Into x flows

    pair = (reversal - x_i) / (1 + exp(-slope (x_j - threshold))), so sigma is the synaptic strength.
    """

    def __init__(
        self,
        *,
        mu: Real = 0.001,
        reversal: Real = 2,
        slope: Real = 10,
        threshold: Real = -0.25,
        sigma: Real = 1.0,
    ) -> None:
        super().__init__(
            "2.8*x^2 - x^3 - y - z, 4.4*x^2 - y, mu*(9*x + 5 - z)",
            variables="x, y, z",
            pair="(reversal - x_i)/(1 + exp(-slope*(x_j - threshold))), 0, 0",
            parameters={"mu": mu, "reversal": reversal, "slope": slope, "threshold": threshold},
            sigma=sigma,
            initial_range=[(-1.5, 1.5), (0, 6), (-0.7, -0.4)],
        )


class Logistic(Map):
    """The logistic map, coupled through its image: F = H = r x (1 - x)."""

    def __init__(self, *, r: Real = 4, sigma: Real = 0.1) -> None:
        super().__init__("r*x*(1 - x)", "r*x*(1 - x)", "x", parameters={"r": r}, sigma=sigma)


class Henon(Map):
    """The Hénon map F = (1 - a x² + y, b x), coupled through its first component."""

    def __init__(self, *, a: Real = 1.4, b: Real = 0.3, sigma: Real = 0.1) -> None:
        super().__init__(
            "1 - a*x^2 + y, b*x",
            "1 - a*x^2 + y, 0",
            "x, y",
            parameters={"a": a, "b": b},
            sigma=sigma,
            initial_range=(-0.1, 0.1),
        )


# By their names on the command line.
SHIPPED: dict[str, Callable[[], Model]] = {
    "optoelectronic": Optoelectronic,
    "logistic": Logistic,
    "henon": Henon,
    "rossler": Rossler,
    "lorenz": Lorenz,
    "chua": Chua,
    "van-der-pol": VanDerPol,
    "duffing": Duffing,
    "stuart-landau": StuartLandau,
    "kuramoto": Kuramoto,
    "fitzhugh-nagumo": FitzHughNagumo,
    "hindmarsh-rose": HindmarshRose,
    "chemical-synapses": ChemicalSynapses,
}
