"""Sweeps: the paper's Fig. 6, failures, executors and CSV."""

import csv
import json
import math

import networkx as nx
import numpy as np
import pytest
import sympy

from exact_sbut.errors import DivergenceError, InputError
from exact_sbut.models import ChemicalSynapses, Lorenz, Map, Optoelectronic, Rossler
from exact_sbut.networks.analysis import analyze_network

SHORT = {"duration": 40, "transient": 40}


@pytest.mark.parametrize("quasistatic", [False, True])
def test_figure_6(circular, quasistatic):
    synchronized = {
        11: False,
        10.3: False,
        10.1: False,
        9.5: True,
        8.6: False,
        8.4: False,
        7.9: True,
        7: True,
    }
    found = circular.sweep(
        Optoelectronic(), "beta", synchronized, simulate=True, quasistatic=quasistatic, duration=1500
    )
    for expected, result, errors in zip(synchronized.values(), found.results, found.synchronization_errors):
        blue, pink, orange, green = errors
        assert result.unstable_clusters == (() if expected else (0, 1, 3))
        assert max(blue, pink, green) < 1e-6 if expected else min(blue, pink, green) > 0.05
        assert orange == 0
    assert found.exponents[1][0] > 0 > found.exponents[2][0], "pink crosses zero near 10.2"


@pytest.mark.parametrize(("model", "time"), [(Optoelectronic(), 200), (Rossler(), 10)])
def test_a_point_equals_a_call_on_its_own(circular, model, time):
    times = {"duration": time, "transient": time}
    found = circular.sweep(model, "sigma", [0.2, 0.3, 0.4], simulate=True, **times)
    alone = model.with_parameters(sigma=0.3)
    assert found.results[1] == circular.stability(alone, **times)
    assert found.synchronization_errors[1] == circular.simulate(alone, **times).errors


def test_processes_and_a_resumed_sweep_equal_the_serial_one(circular, tmp_path, monkeypatch):
    def run(**options):
        return circular.sweep(
            Optoelectronic(), "beta", np.linspace(7, 11, 40), simulate=True, **SHORT, **options
        )

    serial = run()
    assert run(jobs=2, folder=tmp_path / "a") == serial == run(folder=tmp_path / "b")
    assert run(folder=tmp_path / "a", seed=1) == run(seed=1) != serial
    monkeypatch.setattr("exact_sbut.stability.chunks.Meter", None)
    assert run(folder=tmp_path / "a") == serial == run(folder=tmp_path / "b")


def test_a_weight_can_be_swept():
    w = sympy.Symbol("w")
    net = analyze_network(sympy.Matrix([[0, w], [w, 0]]))
    points = np.linspace(0, 2, 20)
    found = net.sweep(Map("x/2", "x"), w, points, simulate=True, **SHORT)
    assert np.ravel(found.exponents) == pytest.approx(np.log(abs(0.5 - 2 * points)))
    assert found.synchronization_errors[1][0] < 1e-10 and "in simulation" in found.failures[-1]


def test_a_diverging_point_loses_no_other():
    net, model = analyze_network(nx.path_graph(2)), Map("r*x", "x", parameters={"r": 1}, sigma=0.1)
    found = net.sweep(model, "r", [0.5, 3, 0.7], **SHORT)
    assert np.ravel(found.exponents) == pytest.approx(np.log([0.3, math.nan, 0.5]), nan_ok=True)
    assert [bool(why) for why in found.failures] == [False, True, False]
    assert "1 of 3 points failed. At 3, the trajectory diverged" in str(found)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["results"][1] is None
    assert found.to_csv().splitlines()[2].startswith('3.0,"","",""')
    with pytest.raises(DivergenceError, match="at every value of 'r'"):
        net.sweep(model, "r", [3, 4])


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@a", 'é,"b"'])
def test_csv_keeps_numbers_exact_and_names_as_text(tmp_path, name):
    net = analyze_network(nx.path_graph(2), {name: [0, 1]})
    found = net.sweep(Optoelectronic(beta=10.6), "sigma", [-0.5], simulate=True, duration=300, transient=100)
    found.to_csv(tmp_path / "sweep.csv")
    with open(tmp_path / "sweep.csv", encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC)
    assert (row["sigma"], row[f"exponent block 1 ({name})"]) == (-0.5, found.exponents[0][0])
    assert row[f"synchronization error ({name})"] == found.synchronization_errors[0][0]
    assert row["unstable clusters"] == (name if name[0] == "é" else "'" + name)


@pytest.mark.parametrize(
    ("parameter", "points", "message"),
    [
        ("gamma", [1], "'beta', 'delta', 'sigma'"),
        ("beta", [], "at least one"),
        ("beta", 7, "list of numbers"),
        ("beta", [math.inf], "finite"),
    ],
)
def test_bad_sweeps(circular, parameter, points, message):
    with pytest.raises(InputError, match=message):
        circular.sweep(Optoelectronic(), parameter, points)


def test_a_few_diverging_runs_lose_no_point():
    """Starts below 1 fall to 0, where the multiplier is r - 2 sigma. The others diverge."""
    model = Map("r*x + (1 - r)*x^2", "x", parameters={"r": 0.5}, sigma=0.1, initial_range=(0, 1.3))
    found = analyze_network(nx.path_graph(2)).sweep(model, "r", [0.5, 0.7])
    assert np.ravel(found.exponents) == pytest.approx(np.log([0.3, 0.5]))
    assert 0 < found.results[0].lost_runs < 16 and "Some runs diverged" in str(found)


def test_slow_bursters_with_chemical_synapses():
    """The exponents are those of a separate integrator."""
    known = {0.5: 0.0206, 0.8: 0.0121, 1: 0.008, 1.1: 0.0064, 1.2: 0.0048, 1.25: -0.0055, 1.5: -0.0101}
    found = analyze_network(nx.path_graph(2)).sweep(ChemicalSynapses(), "sigma", known)
    assert found.largest_exponents == pytest.approx(list(known.values()), abs=0.002)
    assert [result.stable for result in found.results] == [x < 0 for x in known.values()]
    assert found.thresholds == pytest.approx([1.225], abs=0.025)


def test_clusters_synchronize_in_turn():
    """The network of Bayani et al. (2024), and the first couplings at which their errors are small."""
    group = [0] * 3 + [1] * 3 + [2] * 4
    A = [[["0.1", "0.529", "1.029"][min(a, b)] for b in group] for a in group]
    net, points = analyze_network(A), [1, 1.4, 1.7, 2.1, 6.8, 7.8]
    found = net.sweep(Lorenz(beta=2), "sigma", points, runs=6, transient=50, duration=400)
    assert np.ravel(found.cluster_thresholds) == pytest.approx([7.34, 1.9, 1.2], rel=0.06)
    assert found.thresholds == found.cluster_thresholds[0]


def test_two_parameters():
    """The multiplier is r - 2 w."""
    w = sympy.Symbol("w")
    net, model = analyze_network(sympy.Matrix([[0, w], [w, 0]])), Map("r*x", "x", parameters={"r": 0})
    rs, ws = np.array([-0.5, 0.1, 0.7]), np.array([0.1, 0.4, 0.7, 1])
    found = net.sweep_grid(model, "r", rs, w, ws, **SHORT)
    exact = np.log(abs(rs - 2 * ws[:, None]))
    assert np.array(found.largest_exponents) == pytest.approx(exact)
    assert np.array(net.sweep_grid(model, w, ws, "r", rs, **SHORT).largest_exponents) == pytest.approx(
        exact.T
    )
    assert np.array_equal(found.stable, exact < 0) and [len(x) for x in found.thresholds] == [0, 1, 1, 0]
    assert "0.4  #oo" in str(found) and json.dumps(found.to_dict(), allow_nan=False)
    assert found.to_csv().startswith('"w","r",') and found.to_csv().count("\n") == 13
    with pytest.raises(InputError, match="must differ"):
        net.sweep_grid(model, "r", rs, "r", rs)
