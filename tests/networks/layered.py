"""Mostly feed-forward networks, where blocks repeat, and what breaks in them by a method of its own."""

from itertools import accumulate, pairwise, product
from random import Random

from flint import fmpq_mat, fmpz_mat


def layered_network(seed, count=(3, 6), forward=0.55, backward=0.05):
    """An adjacency matrix, equitable clusters and a coupling. A few edges run against the layers."""
    random = Random(seed)
    sizes = [random.randint(2, 4) for _ in range(random.randint(*count))]
    clusters = [list(range(*ends)) for ends in pairwise([0, *accumulate(sizes)])]
    adjacency = [[0] * sum(sizes) for _ in range(sum(sizes))]
    for later, earlier in product(range(len(sizes)), repeat=2):
        if later != earlier and random.random() < (forward if earlier < later else backward):
            degree = random.randint(1, 2)
            for node in clusters[later]:
                for source in random.sample(clusters[earlier], degree):
                    adjacency[node][source] = 1
    return adjacency, clusters, random.choice(["laplacian", "adjacency"])


def transverse_matrices(adjacency, clusters, coupling):
    """The coupling and the indicators, on the differences from the first node of each cluster."""
    if coupling == "laplacian":
        adjacency = [[sum(row) * (i == j) - x for j, x in enumerate(row)] for i, row in enumerate(adjacency)]
    pairs = [(node, cluster[0]) for cluster in clusters for node in cluster[1:]]
    matrix = [[adjacency[i][j] - adjacency[first][j] for j, _ in pairs] for i, first in pairs]
    return [matrix, *([[int(i == j and i in c) for j, _ in pairs] for i, _ in pairs] for c in clusters)]


def broken_sets(adjacency, clusters, coupling, seed=0):
    """The sets of clusters that a class can break: spin each generalized eigenspace of a random element.

    Every eigenvalue belongs to one class. Conjugate ones break the same clusters, so they are taken together.
    """
    random, generators = Random(seed), list(map(fmpz_mat, transverse_matrices(adjacency, clusters, coupling)))
    size = generators[0].nrows()

    def combination():
        return sum((matrix * random.randint(1, 10**6) for matrix in generators), fmpz_mat(size, size))

    element, found = combination() * combination() * combination() + combination(), set()
    for factor, multiplicity in element.charpoly().factor()[1]:
        value = fmpz_mat(size, size)
        for coefficient in reversed((factor**multiplicity).coeffs()):
            value = value * element + element**0 * coefficient
        span, rank = fmpq_mat(value.nullspace()[0].transpose()), 0
        while True:
            images = [row for matrix in generators for row in (span * matrix.transpose()).tolist()]
            span, grown = fmpq_mat(span.tolist() + images).rref()
            span = fmpq_mat(span.tolist()[:grown])
            if grown == rank:
                break
            rank = grown
        found.add(tuple(c for c, indicator in enumerate(generators[1:]) if any((span * indicator).entries())))
    return found
