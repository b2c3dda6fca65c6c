"""Answers for small integer or rational sets by methods that share nothing with the package."""

from functools import cache
from itertools import combinations, pairwise, product
from math import gcd, isqrt
from random import Random

import networkx as nx
import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly

from tests.properties.precise import largest_first


def _flint(matrix):
    return fmpq_mat([[fmpq(x.p, x.q) for x in row] for row in matrix.tolist()])


def _identity(size):
    return fmpq_mat(np.eye(size, dtype=int).tolist())


def _pivots(matrix):
    reduced, rank = matrix.rref()
    return [next(j for j, x in enumerate(row) if x) for row in reduced.tolist()[:rank]]


def _kernel(matrix):
    """A basis of the null space, as rows."""
    basis, nullity = matrix.numer_denom()[0].nullspace()
    return basis.transpose().tolist()[:nullity]


def _combination(weights, matrices):
    return sum((m * w for w, m in zip(weights, matrices)), matrices[0] * 0)


def _generic(rows):
    """A vector of the span that misses a hypersurface of small degree, but for a chance of 1e-10."""
    random = Random(0)
    return (fmpq_mat([[random.randrange(2**40) for _ in rows]]) * fmpq_mat(rows)).entries()


def _traces(left, right):
    rows = fmpq_mat([x.entries() for x in left])
    return rows * fmpq_mat([y.transpose().entries() for y in right]).transpose()


def _signature(form):
    """Descartes' rule is exact when all roots are real. The form is not degenerate."""
    signs = [c > 0 for c in form.charpoly().coeffs() if c]
    return 2 * sum(a != b for a, b in pairwise(signs)) - form.nrows()


def algebra(matrices):
    """A basis of the algebra that the matrices generate."""
    generators, basis = list(map(_flint, matrices)), [_identity(matrices[0].rows)]
    while True:
        words = basis + [g * x for g in generators for x in basis]
        pivots = _pivots(fmpq_mat([x.entries() for x in words]).transpose())
        if len(pivots) == len(basis):
            return basis
        basis = [words[j] for j in pivots]


def wedderburn_sizes(matrices):
    """The finest sizes over the real and complex numbers, from the simple parts of the algebra.

    The radical is the kernel of the trace form. Each root of a generic central element of the quotient
    belongs to one full matrix algebra. At a real root the trace form has signature s for real matrices, and
    −s for quaternion ones, where s is the complex size.
    """
    whole = algebra(matrices)
    basis = [whole[j] for j in _pivots(_traces(whole, whole))]
    gram = _traces(basis, basis)
    commutators = [_traces(basis, [g * x - x * g for x in basis]) for g in map(_flint, matrices)]
    z = _combination(_generic(_kernel(fmpq_mat([row for c in commutators for row in c.tolist()]))), basis)
    action = gram.solve(_traces(basis, [z * x for x in basis]))
    sizes = {"real": [], "complex": []}
    for factor, total in z.charpoly().factor()[1]:
        value = action * 0
        for c in reversed(fmpq_poly(factor).coeffs()):
            value = value * action + _identity(len(basis)) * c
        part = fmpq_mat(_kernel(value))
        s = isqrt(part.nrows() // factor.degree())
        real_roots = sum(root.imag == 0 for root, _ in factor.complex_roots())
        quaternionic = (real_roots - _signature(part * gram * part.transpose()) // s) // 2
        copies, pairs = total // s, (factor.degree() - real_roots) // 2
        sizes["complex"] += [s] * (copies * factor.degree())
        sizes["real"] += [s] * (copies * (real_roots - quaternionic))
        sizes["real"] += [2 * s] * (copies * pairs + copies * quaternionic // 2)
    return {field: largest_first(found) for field, found in sizes.items()}


def fitting_sizes(matrices):
    """The sizes of the indecomposable complex summands: the eigenspaces of a generic commuting matrix."""
    n = matrices[0].rows
    one, exact = np.eye(n, dtype=object), [np.array(_flint(m).tolist(), dtype=object) for m in matrices]
    equations = np.vstack([np.kron(m, one) - np.kron(one, m.T) for m in exact])
    element = fmpq_mat(n, n, _generic(_kernel(fmpq_mat(equations.tolist()))))
    return largest_first(size for f, size in element.charpoly().factor()[1] for _ in range(f.degree()))


@cache
def _small_bases(n):
    """Every basis of short integer vectors, up to order and signs, and its adjugate."""
    height = 2 if n <= 3 else 1
    vectors = [v for v in product(range(-height, height + 1), repeat=n) if gcd(*v) == 1 and v > (0,) * n]
    bases = np.array(list(combinations(vectors, n))).transpose(0, 2, 1)
    bases = bases[np.rint(np.linalg.det(bases)) != 0]
    determinants = np.rint(np.linalg.det(bases)).astype(int)[:, None, None]
    adjugates = np.rint(np.linalg.inv(bases) * determinants).astype(int)
    assert (adjugates @ bases == determinants * np.eye(n, dtype=int)).all()
    return bases, adjugates


@cache
def _cost(code, n):
    edges = [(i, j) for i, j in product(range(n), repeat=2) if code >> (n * i + j) & 1]
    graph = nx.empty_graph(n, nx.DiGraph)
    graph.add_edges_from(edges)
    blocks = nx.condensation(graph)
    return -len(blocks), len(nx.transitive_closure_dag(blocks).edges), len(blocks.edges)


def best_small_basis(matrices):
    """The least (−blocks, dependencies, links) over bases of short vectors. For up to 4 rows."""
    n = matrices[0].rows
    bases, adjugates = _small_bases(n)
    integral = [np.array(_flint(m).numer_denom()[0].tolist(), dtype=np.int64) for m in matrices]
    assert all(abs(m).max() < 2**40 for m in integral)
    filled = np.any([adjugates @ m @ bases for m in integral], axis=0)
    codes = (filled & ~np.eye(n, dtype=bool)).reshape(-1, n * n) @ (1 << np.arange(n * n))
    return min(_cost(int(code), n) for code in np.unique(codes))
