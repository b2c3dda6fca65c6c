import re

import networkx as nx
import numpy as np
import pytest

import exact_sbut as sbut
from exact_sbut import figures
from exact_sbut.figures.views.classes import class_table
from exact_sbut.figures.views.subject import Subject
from exact_sbut.tex.notation import Notation
from tests.tex.reading import read_tex


def columns(result, **options):
    table = class_table(Subject.of(result), Notation(), **options)
    return dict(zip(table.heading, zip(*table.rows))), table.notes


def test_the_buckyball_has_the_spectrum_of_its_laplacian(case):
    net = case("buckyball")
    table, _ = columns(net)
    decimals = [float(re.search(r"([\d.]+)\}?\$$", text)[1]) for text in table["eigenvalue"]]
    adjacency = np.zeros((60, 60))
    adjacency[tuple(zip(*net.adjacency[0].entries))] = 1
    spectrum = np.linalg.eigvalsh(3 * np.eye(60) - adjacency)[1:]
    assert np.repeat(decimals, [int(x) for (x,) in table["copies"]]) == pytest.approx(spectrum, abs=6e-4)
    exact = [read_tex(x[1:].split(r"\approx")[0]) for x in table["eigenvalue"] if "sqrt" in x]
    assert len(exact) == 8 and all(min(abs(spectrum - float(x))) < 1e-12 for x in exact)


def test_the_table_says_which_clusters_a_class_breaks(case):
    table, _ = columns(case("circular-flow"))
    found = {own: set(others) for (own,), others in zip(table["clusters"], table["also breaks"])}
    assert found == {"green": {"blue", "pink"}, "blue": {"pink"}, "pink": set()}


def test_classes_that_are_left_out_are_counted():
    table, notes = columns(sbut.decompose([np.diag([1, 1, 1, 2, 2, 3, 4])]), most=2)
    assert table["eigenvalue"] == ("$1$", "$2$") and notes[-1] == "Not listed: 2 classes with 2 blocks."


def test_a_large_result_is_written_by_its_classes(case):
    text = figures.latex(case("buckyball"))
    assert len(text.splitlines()) < 60 and r"F(s) - \sigma\lambda" in text and "Not written" not in text
    assert figures.latex(case("binary-tree")).count(", taken alone") == 3  # Those of sizes 2, 3 and 4.
    modelled = figures.latex(case("buckyball"), model=sbut.models.Logistic())
    assert modelled.count(", taken alone") == 14
    assert "Each class of transverse blocks" in figures.caption(case("buckyball"))
    assert re.search(r"\n +\d+ +1 +29 .* 1\n", str(sbut.analyze_network(nx.star_graph(30))))
