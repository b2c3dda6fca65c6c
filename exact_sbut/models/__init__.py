"""Node dynamics for the stability analysis: two shipped models, and maps and flows of your own."""

from exact_sbut.models.model import Flow, Map, Model
from exact_sbut.models.oscillators import Optoelectronic, Rossler

__all__ = ["Flow", "Map", "Model", "Optoelectronic", "Rossler"]
