from pathlib import Path

import pytest

from exact_sbut.cli import patterns


def test_the_leaves_of_a_star_can_be_grouped_in_every_way(run):
    ran = run("patterns star.csv --coupling adjacency --json")
    assert (ran.code, len(ran.data["patterns"]), ran.data["complete"]) == (0, 5, True)
    assert ran.data["patterns"][0] == [["hub"], ["a", "b", "c"]] and len(ran.data["lattice"]) == 6
    assert run("patterns star.csv --coupling adjacency --up-to-symmetry --json").data["copies"] == [1, 3, 1]
    assert run("patterns star.csv").out.startswith("15 patterns of 4 nodes with Laplacian coupling")
    assert run("patterns star.csv --sources-apart").out.startswith("5 patterns")


def test_a_list_cut_short_unasked_is_undecided(run, monkeypatch):
    monkeypatch.setattr(patterns, "DEFAULT_LIMIT", 3)
    for line, code in (("patterns star.csv", 3), ("patterns star.csv --limit 3", 0)):
        ran = run(line)
        assert ran.code == code and "The limit keeps 3" in ran.out


def test_a_pattern_is_analyzed_and_all_are_surveyed(run):
    line = "patterns star.csv --coupling adjacency --up-to-symmetry"
    assert run(f"{line} --analyze 0 --json").data["transverse_sizes"] == [1, 1]
    ran = run(f"{line} --map x/2 --interaction x --set sigma=1 --duration 64 --figure lattice.tex --json")
    assert ran.data["statuses"] == ["stable", "stable", "trivial"]
    assert "stable" in Path("lattice.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [("--analyze 15", "from 0 to 14"), ("--runs 2", "needs --model"), ("star.csv", "one network")],
)
def test_bad_requests_are_refused(run, options, message):
    assert run(f"patterns star.csv {options}").refused(message)
