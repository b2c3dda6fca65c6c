"""Master stability functions, against closed forms and published thresholds."""

import json
import math

import networkx as nx
import numpy as np
import pytest

from exact_sbut import models
from exact_sbut.errors import InputError
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.stability import master_stability


def test_rossler_thresholds():
    found = master_stability(models.Rossler(c=9), [0, 1, 4, 5], runs=4, duration=4000)
    assert found.thresholds == pytest.approx([0.186, 4.614], abs=0.012)
    assert found.verdicts == ("unstable", "stable", "stable", "unstable")


def test_stuart_landau_has_a_closed_form():
    K, c1, c2 = np.linspace(0, 4, 9), -1.8, 4
    found = master_stability(models.StuartLandau(c1=c1, c2=c2), K, runs=2, duration=400, transient=50)
    exact = (-K - 1 + np.sqrt(1 - 2 * c1 * c2 * K - c1**2 * K**2 + 0j)).real
    assert found.exponents == pytest.approx(exact, abs=0.005)
    # The zero at K = 0 is that of the phase, and no threshold.
    assert found.thresholds == pytest.approx([-2 * (1 + c1 * c2) / (1 + c1**2)], abs=0.003)


def test_the_logistic_map_is_stable_in_a_disc():
    axis = np.linspace(-0.9, 0.9, 10)
    values = 1 + axis + 1j * np.array([-0.3, 0, 0.3])[:, None]
    found = master_stability(models.Logistic(), values, runs=2, duration=2000)
    assert found.exponents == pytest.approx(np.log(2 * abs(1 - values)).ravel(), abs=0.01)
    assert found.thresholds == pytest.approx([0.5, 1.5], abs=0.005)
    assert len(found.boundary) >= 6 and all(abs(abs(z - 1) - 0.5) < 0.03 for z in found.boundary)
    data = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert data["values"][0] == pytest.approx({"real": 0.1, "imaginary": -0.3})
    assert "###oooo###" in str(found) and found.to_csv().count("\n") == 31


def test_a_coupling_that_moves_the_state_needs_the_degree():
    model = models.Flow("1 - x", pair="x_i*x_j/10")
    with pytest.raises(InputError, match="give degree"):
        master_stability(model, [1])
    s = (1 - math.sqrt(1 - 0.8)) / 0.4  # 1 - s + 2 s²/10 = 0
    found = master_stability(model, [3], degree=2, runs=2, duration=20)
    assert found.exponents == pytest.approx([-1 + 2 * 2 * s / 10 - 3 * s / 10], abs=1e-3)


@pytest.mark.parametrize(("model", "exponent"), [(models.Lorenz(), 0.906), (models.Henon(), 0.419)])
def test_published_exponents_of_one_node(model, exponent):
    assert master_stability(model, [0], runs=4).exponents[0] == pytest.approx(exponent, abs=0.015)


@pytest.mark.parametrize("name", models.oscillators.SHIPPED)
def test_every_shipped_model_starts_near_its_attractor(name):
    found = analyze_network(nx.path_graph(2)).stability(models.oscillators.SHIPPED[name](), duration=80)
    assert found.lost_runs == 0 and math.isfinite(found.exponents[0])


@pytest.mark.parametrize("values", [[], 3, "12", [math.nan], [complex(1, math.inf)], [None]])
def test_bad_values(values):
    with pytest.raises(InputError, match="value"):
        master_stability(models.Logistic(), values)
