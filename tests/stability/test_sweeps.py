"""Sweeps: the paper's Fig. 6, failures, executors and CSV."""

import csv
import json
import math

import networkx as nx
import numpy as np
import pytest
import sympy

from exact_sbut.errors import DivergenceError, InputError
from exact_sbut.models import Map, Optoelectronic, Rossler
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
    monkeypatch.setattr("exact_sbut.stability.chunks.measure", None)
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
