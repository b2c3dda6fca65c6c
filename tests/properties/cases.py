"""Strategies that only our own properties need."""

import sympy
from hypothesis import strategies as st

FIELDS = ("rational", "real", "complex")

fields = st.sampled_from(FIELDS)
seeds = st.integers(0, 2**32)


@st.composite
def sparse_sets(draw, max_size=4, entries=(1, -1, 2)):
    """Sets with no planted answer. Few entries, often on one side of the diagonal, make them degenerate."""
    size = draw(st.sampled_from([n for n in range(1, max_size + 1) for _ in range(n * n)]))
    count, gaps = draw(st.sampled_from([1, 2, 2, 2, 3])), draw(st.sampled_from([1, 2, 4]))
    lowest = draw(st.sampled_from([1, 0, 0, -1, -size]))
    options = [0] * (gaps * len(entries)) + list(entries) * 2
    data = iter(draw(st.binary(min_size=count * size * size, max_size=count * size * size)))

    def entry(i, j):
        return options[next(data) * len(options) // 256] if j - i >= lowest else 0

    return [sympy.Matrix(size, size, entry) for _ in range(count)]


def network_matrices(case):
    """The coupling matrix and the cluster indicators."""
    A, n = case.adjacency, case.adjacency.rows
    coupling = A if case.coupling == "adjacency" else sympy.diag(*(A * sympy.ones(n, 1))) - A
    return [coupling, *(sympy.diag(*(int(i in cluster) for i in range(n))) for cluster in case.clusters)]


def unhidden(case):
    """A planted set in its planted basis."""
    inverse = case.basis.inv()
    return [inverse * matrix * case.basis for matrix in case.matrices]
