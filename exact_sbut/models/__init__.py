"""Node dynamics for the stability analysis: the standard oscillators, and maps and flows of your own."""

from exact_sbut.models.model import Flow, Map, Model
from exact_sbut.models.oscillators import (
    ChemicalSynapses,
    Chua,
    Duffing,
    FitzHughNagumo,
    Henon,
    HindmarshRose,
    Kuramoto,
    Logistic,
    Lorenz,
    Optoelectronic,
    Rossler,
    StuartLandau,
    VanDerPol,
)

__all__ = [
    "ChemicalSynapses",
    "Chua",
    "Duffing",
    "FitzHughNagumo",
    "Flow",
    "Henon",
    "HindmarshRose",
    "Kuramoto",
    "Logistic",
    "Lorenz",
    "Map",
    "Model",
    "Optoelectronic",
    "Rossler",
    "StuartLandau",
    "VanDerPol",
]
