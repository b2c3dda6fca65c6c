"""Coupling matrices and their quotients, from exact sums of weights."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from exact_sbut.algebra.expressions import coordinates
from exact_sbut.errors import InputError
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.phrases import shown

COUPLINGS = ("laplacian", "adjacency")


def summed_matrix(size: int, terms: Iterable[tuple[tuple[int, int], Entry]]) -> ExactMatrix:
    """The matrix whose entries are the sums of the terms given for each position."""
    totals: dict[tuple[int, int], Any] = {}
    irrational: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for position, term in terms:
        if isinstance(term, int | Fraction):
            totals[position] = totals.get(position, 0) + term
        else:
            irrational[position].append(term)
    if irrational:
        import sympy

        sums = [sympy.Add(totals.get(position, 0), *parts) for position, parts in irrational.items()]
        # SymPy does not see every cancellation between radicals; coordinates do.
        for position, total, exact in zip(irrational, sums, coordinates(sums)):
            totals[position] = Fraction(total.p, total.q) if total.is_Rational else total if exact else 0
    whole = ((at, int(x) if type(x) is Fraction and x.denominator == 1 else x) for at, x in totals.items())
    return ExactMatrix(size, {at: x for at, x in whole if x != 0})


def laplacian(adjacency: ExactMatrix) -> ExactMatrix:
    """D - A, where D holds the row sums of A.

    >>> laplacian(ExactMatrix(2, {(1, 0): 3})).entries
    {(1, 0): -3, (1, 1): 3}
    """
    edges = [(at, weight) for at, weight in adjacency.entries.items() if at[0] != at[1]]
    terms = [(at, -weight) for at, weight in edges] + [((i, i), weight) for (i, _), weight in edges]
    return summed_matrix(adjacency.size, terms)


def coupling_matrices(adjacency: Sequence[ExactMatrix], coupling: str) -> tuple[ExactMatrix, ...]:
    if coupling not in COUPLINGS:
        raise InputError(f"coupling must be 'laplacian' or 'adjacency', not '{shown(coupling)}'")
    return tuple(map(laplacian, adjacency) if coupling == "laplacian" else adjacency)


def membership(clusters: Sequence[Sequence[int]]) -> list[int]:
    """The cluster of each node."""
    cluster_of = [0] * sum(map(len, clusters))
    for index, cluster in enumerate(clusters):
        for node in cluster:
            cluster_of[node] = index
    return cluster_of


def quotient(matrix: ExactMatrix, clusters: Sequence[Sequence[int]]) -> ExactMatrix:
    """The Q with M P = P Q, where the columns of P are the indicators of an equitable partition."""
    cluster_of = membership(clusters)
    first = {cluster[0] for cluster in clusters}
    terms = (((cluster_of[i], cluster_of[j]), x) for (i, j), x in matrix.entries.items() if i in first)
    return summed_matrix(len(clusters), terms)
