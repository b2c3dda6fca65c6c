from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "parallel", "transverse"),
    [("master-slave", [1, 1], [1] * 5), ("circular-flow", [4], [1] * 4), ("intertwined", [2], [1] * 4)],
)
def test_the_examples(run, name, parallel, transverse):
    ran = run(f"network --example {name} --json")
    assert (ran.code, ran.data["parallel_sizes"], ran.data["transverse_sizes"]) == (0, parallel, transverse)
    assert {"version", "clusters", "block_sizes", "links", "T", "transformed"} <= ran.data.keys()


def test_the_summary_says_how_the_file_was_read(run):
    assert "the source drives the target" in " ".join(run("network star.csv").out.split())
    assert "the target drives the source" in " ".join(run("network star.csv --transpose").out.split())


@pytest.mark.parametrize(
    ("options", "entries"),
    [
        ("--weight w", [[1, 0, "4"]]),
        ("--weight w --repeated once", [[1, 0, "2"]]),
        ("--weight w --transpose", [[0, 1, "4"]]),
        ("--weight x --source to --target from", [[1, 0, "10"]]),
        ("--unweighted --undirected", [[0, 1, "2"], [1, 0, "2"]]),
    ],
)
def test_the_options_reach_the_reader(run, options, entries):
    Path("pair.csv").write_text("from,to,w,x\na,b,2,5\na,b,2,5\n")
    data = run(f"network pair.csv {options} --json").data
    assert data["nodes"] == (["b", "a"] if "--source" in options else ["a", "b"])
    assert data["adjacency"][0]["entries"] == entries


def test_an_ambiguous_file_names_a_flag_that_settles_it(run):
    Path("small.txt").write_text("1 2\n2 3\n")
    assert run("network small.txt").refused("small.txt", "--format edges")
    assert run("network small.txt --format edges --json").data["nodes"] == [1, 2, 3]


def test_given_clusters_are_checked(run):
    Path("mine.txt").write_text("one: hub a\ntwo: b c\n")
    line = "network star.csv --clusters mine.txt --coupling adjacency"
    assert run(line).refused("mine.txt", "nodes hub and a", "--refine")
    assert run(f"{line} --refine --json").data["clusters"] == [["hub"], ["a"], ["b", "c"]]


def test_node_types_from_a_file_and_from_an_attribute(run):
    nodes = " ".join(f'node [ id {k} kind "{kind}" ]' for k, kind in enumerate("xxy"))
    Path("apart.gml").write_text(f"graph [ {nodes} ]")
    Path("types.txt").write_text("0 1\n2\n")
    assert run("network apart.gml --json").data["clusters"] == [[0, 1, 2]]
    for option in ("--node-types types.txt", "--node-types-by kind", "--clusters-by kind"):
        assert run(f"network apart.gml {option} --json").data["clusters"] == [[0, 1], [2]]


def test_orbits_and_sources_apart(run):
    Path("two.csv").write_text("source,target\na,x\na,y\nb,z\n")
    assert run("network two.csv --prefer small --json").data["clusters"] == [["a", "b"], ["x", "y", "z"]]
    for option in ("--symmetry", "--sources-apart"):
        assert run(f"network two.csv {option} --json").data["clusters"] == [["a"], ["x", "y"], ["b"], ["z"]]
