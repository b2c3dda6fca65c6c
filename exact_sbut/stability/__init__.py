"""Which clusters stay synchronized: exact variational equations, then exponents in floating point."""

from exact_sbut.stability.equations import VariationalEquation, variational_equations
from exact_sbut.stability.simulation import Simulation, simulate
from exact_sbut.stability.sweeps import Sweep, sweep
from exact_sbut.stability.verdicts import Stability, stability

__all__ = [
    "Simulation",
    "Stability",
    "Sweep",
    "VariationalEquation",
    "simulate",
    "stability",
    "sweep",
    "variational_equations",
]
