from pathlib import Path

import pytest


def test_a_hypergraph_from_its_file_to_a_checked_result(run):
    Path("h.hyperedges").write_text("a b c\nc d e\na b\nd e\n")
    saved = run("network h.hyperedges --json")
    assert saved.data["clusters"] == [["a", "b", "d", "e"], ["c"]]
    Path("saved.json").write_text(saved.out)
    assert run("check saved.json").code == 0
    assert run("network h.hyperedges --latex h.tex --figure h.tikz.tex").code == 0
    # Each of a, b, d and e loses 2 through the triple, and gains or loses 1 through its partner.
    found = run("stability h.hyperedges --flow 0 --variables x --json --group x_j+x_k-2*x_i --duration 50")
    assert sorted(found.data["exponents"]) == pytest.approx([-3, -3, -1], abs=0.01)
    assert run("stability h.hyperedges --model rossler").refused("--group")


def test_a_temporal_network(run):
    Path("t.csv").write_text("source,target,time,weight\na,b,day,1\nb,a,night,4\n")
    line = "stability t.csv --layer time --flow 0 --interaction x --clusters all.txt --json --durations"
    Path("all.txt").write_text("a b\n")
    for durations in ("2,1", "night=1/2,day=2,night=1/2"):
        assert run(line, durations).data["exponents"] == pytest.approx([-2], abs=0.001)
    assert run(line, "1").refused("1 duration for 2 layers")
