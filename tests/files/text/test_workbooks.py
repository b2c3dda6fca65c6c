import datetime
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from exact_sbut import InputError, read_matrices, read_network
from exact_sbut.files.networks.clusters import read_clusters
from exact_sbut.inputs.coerce import as_matrices

openpyxl = pytest.importorskip("openpyxl")
A, B = [[1, 0.1], [0, 3]], [[0, 1], [2, 0]]


@pytest.fixture
def book(tmp_path):
    def book(**sheets):
        workbook = openpyxl.Workbook()  # Its first sheet stays empty.
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            sheet.sheet_state = "hidden" if name == "hidden" else "visible"
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "b.xlsx")
        return tmp_path / "b.xlsx"

    return book


@pytest.mark.parametrize(
    "rows",
    [
        A,
        [[True, "1/10"], [False, " 3 "]],
        [["The coupling, as measured"], [], [None, None, "u", "v"], [None, "u", 1, 0.1], [None, "v", 0, 3]],
    ],
)
def test_one_matrix(book, rows):
    assert read_matrices(book(A=rows, hidden=B)) == as_matrices(A)


def test_sheets(book):
    with pytest.warns(UserWarning, match="'notes'"):
        assert read_matrices(book(notes=[["See the paper"]], A=A, B=B)) == as_matrices([A, B])
    path = book(A=A, xy=[[1, 2, 3], [4, 5, 6]], B=B)
    assert read_matrices(path, variable="B,A") == as_matrices([B, A])
    assert read_network(path, variable="A,B").adjacency == tuple(as_matrices([A, B]))
    with pytest.raises(InputError, match=r"sheet 'xy'.*not square.*--variable 'A,B'"):
        read_matrices(path)


def test_the_old_format():
    pytest.importorskip("xlrd")
    assert read_matrices(Path(__file__).with_name("pair.xls")) == as_matrices([A, B])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (datetime.date(2024, 1, 3), "date"),
        (datetime.time(1, 2), "cannot read"),
        ("#DIV/0!", "missing value"),
        ("=1/3", "A2 has no saved value"),
        (None, "empty"),
    ],
)
def test_cells_that_are_no_numbers(book, cell, cause):
    with pytest.raises(InputError, match=cause):
        read_matrices(book(A=[[1, 2], [cell, 4]]))


def test_edges_and_clusters(book):
    edges = [["Source", "Target", "Weight"], ["Köln; Rhein", 'a "b", c', 0.1]]
    network = read_network(book(edges=edges, notes=[["As measured, in 2020"]]))
    assert network.nodes == ("Köln; Rhein", 'a "b", c')
    assert network.adjacency[0].entries == {(1, 0): Fraction(1, 10)}
    with pytest.raises(InputError, match="sheets A and edges: choose one"):
        read_network(book(A=A, edges=edges))
    assert read_network(book(A=A, edges=edges), variable="edges").adjacency == network.adjacency
    table = [["node", "cluster"], [0, "x"], [1, "y"], [2, "x"]]
    assert read_clusters(book(clusters=table, notes=[["By eye"]]), range(3)) == {"x": [0, 2], "y": [1]}
    with pytest.raises(InputError, match="a node and its cluster"):
        read_clusters(book(clusters=[table[0], [0], [1], [2]]), range(3))


def test_a_missing_library_is_named(book, monkeypatch):
    path = book(A=A)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read_matrices(path)
