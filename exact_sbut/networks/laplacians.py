"""A Laplacian given as the network. As an adjacency matrix, it would reverse the sign of the coupling."""

import warnings
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

from exact_sbut.errors import InputError
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.networks.coupling import summed_matrix
from exact_sbut.networks.network import Network

TAKEN_AS_ADJACENCY = "every row sums to 0, as in a Laplacian, but the matrix was taken as the adjacency"
# Degrees that were summed in floating point, or printed, miss by a little. This only decides what is
# refused: the edges are the entries off the diagonal, exactly.
_ROUNDING = Fraction(1, 10**4)


def settled(network: Network, laplacian: bool | None, coupling: str) -> Network:
    """The network whose layers are adjacency matrices. ``laplacian`` says whether the given ones are not."""
    if laplacian:
        return _from_laplacians(network)
    if laplacian is None and any(map(_is_laplacian, network.adjacency)):
        doubt = (
            "the matrix looks like a Laplacian, with zero sums and no positive entry off its diagonal, and "
            "as an adjacency matrix it reverses the sign of the coupling: give --laplacian (laplacian=True) "
            "if it is one, or --no-laplacian (laplacian=False) if the weights are negative"
        )
        if coupling != "adjacency":
            raise InputError(doubt)
        warnings.warn(doubt, stacklevel=3)  # The matrix is then the coupling, just as it was given.
    return network


def _from_laplacians(network: Network) -> Network:
    for matrix in network.adjacency:
        if not _sums_vanish(matrix, 0):
            hint = ", but its columns do: transpose it" if _sums_vanish(matrix, 1) else ""
            raise InputError(f"this is no Laplacian, since its rows do not sum to 0{hint}")
        if (edges := _edges(matrix)) and all(_is_negative(-x) for x in edges.values()):
            raise InputError(
                "this is minus a Laplacian, with positive entries off its diagonal: give it as an adjacency "
                "matrix, without --laplacian"
            )
    layers = tuple(ExactMatrix(m.size, {at: -x for at, x in _edges(m).items()}) for m in network.adjacency)
    reading = [
        line.replace("an adjacency matrix", "a matrix").replace("adjacency matrices", "matrices")
        for line in network.reading
        if line not in (TAKEN_AS_ADJACENCY, "the entries are the weights") and not line.endswith(" kept")
    ]
    reading.append("taken as a Laplacian, so the weights are minus the entries off the diagonal")
    if not all(map(rows_sum_to_zero, network.adjacency)):
        reading.append("its rounded diagonal replaced by the exact degrees")
    return replace(network, adjacency=layers, reading=tuple(reading))


def rows_sum_to_zero(matrix: ExactMatrix) -> bool:
    return not _sums(matrix, 0)


def _is_laplacian(matrix: ExactMatrix) -> bool:
    if not any(i == j for i, j in matrix.entries) or not all(map(_is_negative, _edges(matrix).values())):
        return False
    return _sums_vanish(matrix, 0) or _sums_vanish(matrix, 1)


def _edges(matrix: ExactMatrix) -> dict[tuple[int, int], Entry]:
    return {(i, j): x for (i, j), x in matrix.entries.items() if i != j}


def _is_negative(entry: Entry) -> bool:
    """Symbols are taken to be positive."""
    if isinstance(entry, int | Fraction):
        return entry < 0
    return bool(entry.subs(dict.fromkeys(entry.free_symbols, 1)).is_negative)


def _sums(matrix: ExactMatrix, axis: int) -> dict[int, Entry]:
    """The sums of the rows (axis 0) or of the columns that are not zero."""
    total = summed_matrix(matrix.size, (((at[axis], 0), x) for at, x in matrix.entries.items()))
    return {line: x for (line, _), x in total.entries.items()}


def _sums_vanish(matrix: ExactMatrix, axis: int) -> bool:
    """Exactly, or up to the rounding of decimals."""
    scale: dict[int, int | Fraction] = defaultdict(int)
    for at, x in matrix.entries.items():
        if isinstance(x, int | Fraction):
            scale[at[axis]] += max(x, -x)
    return all(
        isinstance(total, Fraction) and abs(total) <= _ROUNDING * scale[line]
        for line, total in _sums(matrix, axis).items()
    )
