import random
from fractions import Fraction

import numpy as np
import pytest
import scipy.io

from exact_sbut import decompose, read_matrices, read_network
from exact_sbut.inputs.coerce import as_matrix

TENTHS = np.array([[0.1, 0.2], [0.3, 0]])
WRITERS = {
    "savetxt": np.savetxt,
    "17g": lambda path, x: np.savetxt(path, x, fmt="%.17g", delimiter=","),
    "long": lambda path, x: np.savetxt(path, x, fmt="%.25E", delimiter=";"),
    "mmwrite": lambda path, x: scipy.io.mmwrite(path, x, precision=17),
    "json": lambda path, x: path.write_text(str([[f"{v:.17g}" for v in r] for r in x]).replace("'", "")),
    "commas": lambda path, x: path.write_text(
        "\n".join(";".join(f"{v:.17g}".replace(".", ",") for v in row) for row in x)
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_printed_doubles_mean_what_the_array_does(tmp_path, writer):
    rng, path = random.Random(0), tmp_path / ("m.mtx" if writer == "mmwrite" else "m.txt")
    draw = lambda: round(rng.uniform(-10, 10), rng.randint(1, 17)) * 10.0 ** rng.randint(-9, 3)  # noqa: E731
    for array in (TENTHS, TENTHS + 1.025, np.array([[draw() for _ in range(30)] for _ in range(30)])):
        WRITERS[writer](path, array)
        with pytest.warns(UserWarning, match="17 or more digits.*as_written"):
            assert read_matrices(path) == [as_matrix(array)]


def test_complex_doubles(tmp_path):
    np.savetxt(tmp_path / "m.txt", TENTHS - 0.7j)
    with pytest.warns(UserWarning):
        assert read_matrices(tmp_path / "m.txt") == [as_matrix(TENTHS - 0.7j)]


def test_the_digits_can_be_kept(tmp_path):
    """(1, 1) is an eigenvector of both matrices only if 0.1 + 0.2 is 0.3."""
    paths = [tmp_path / "A.txt", tmp_path / "B.txt"]
    np.savetxt(paths[0], TENTHS)
    np.savetxt(paths[1], [[0, 1], [1, 0]])
    with pytest.warns(UserWarning):
        assert decompose(read_matrices(paths)).block_sizes == (1, 1)
    assert decompose(read_matrices(paths, as_written=True)).block_sizes == (2,)


def test_digits_that_no_double_has_keep_the_whole_file(tmp_path):
    (tmp_path / "m.txt").write_text("0.10000000000000001 0.30000000000000003\n0 1\n")
    with pytest.warns(UserWarning, match="taken as written"):
        assert read_matrices(tmp_path / "m.txt")[0].entries[0, 0] == Fraction("0.10000000000000001")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("entry", [str(2**60), "0.07000000000000001", "0.30000000000000004", f"1/{2**60}"])
def test_other_long_numbers_are_as_written(tmp_path, entry):
    (tmp_path / "m.csv").write_text(f"1,{entry}\n0,1\n")
    assert read_matrices(tmp_path / "m.csv")[0].entries[0, 1] == Fraction(entry)


@pytest.mark.parametrize("entry", ["1.1000000000000001*^-5", "1.1000000000000001*10^-5"])
def test_a_mantissa_is_no_double(tmp_path, entry):
    (tmp_path / "m.m").write_text(f"[[{entry}]]")
    assert read_matrices(tmp_path / "m.m")[0].entries[0, 0] == Fraction("1.1000000000000001e-5")


@pytest.mark.parametrize("rows", [[[0, 0], [0.1, 0]], [[0, 1, 0.1], [1, 2, 0.2]]])
def test_networks_say_so_in_their_reading(tmp_path, rows):
    np.savetxt(path := tmp_path / "n.txt", rows)
    network = read_network(path)
    assert network.adjacency[0].entries[1, 0] == Fraction(1, 10) and "17 or more" in repr(network)
    assert read_network(path, as_written=True).adjacency[0].entries[1, 0] == Fraction("0.1000000000000000056")
