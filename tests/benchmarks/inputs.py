"""Inputs whose block sizes are known by construction."""

from itertools import accumulate, permutations, product
from random import Random

import networkx as nx
from flint import fmpz_mat


def random_matrix(n, random):
    return [[random.randint(-9, 9) for _ in range(n)] for _ in range(n)]


def row_operations(n, random, each=3):
    """A product of elementary matrices. Three for each row are enough to make a hidden matrix dense."""
    rows = (fmpz_mat(n, n) ** 0).tolist()
    for _ in range(each * n):
        (i, j), sign = random.sample(range(n), 2), random.choice((-1, 1))
        rows[i] = [x + sign * y for x, y in zip(rows[i], rows[j])]
    return fmpz_mat(rows)


def two_triangles(n, random):
    """A product of two triangular sign matrices with four entries a row. Its minors are far larger."""
    change = fmpz_mat(n, n) ** 0
    for _ in range(2):
        order = random.sample(range(n), n)
        factor = fmpz_mat(n, n) ** 0
        for position in range(1, n):
            for other in random.sample(range(position), min(position, 3)):
                factor[order[position], order[other]] = random.choice((-1, 1))
        change *= factor
    return change


def hidden(matrices, random, unimodular=two_triangles):
    change = unimodular(len(matrices[0]), random)
    inverse = change.inv().numer_denom()[0]
    return [[list(map(int, row)) for row in (change * fmpz_mat(m) * inverse).tolist()] for m in matrices]


def uneven_sizes(n):
    sizes = [n * weight // 100 for weight in (3, 17, 8, 12, 5, 20, 7, 14, 4)]
    return [*sizes, n - sum(sizes)]


def block_triangular(sizes, random):
    start = [stop - size for stop, size in zip(accumulate(sizes), sizes) for _ in range(size)]
    return [[0] * start[i] + row[start[i] :] for i, row in enumerate(random_matrix(sum(sizes), random))]


def planted_pair(n, unimodular=two_triangles, seed=1):
    random, sizes = Random(seed), uneven_sizes(n)
    return hidden([block_triangular(sizes, random) for _ in "ab"], random, unimodular), sizes


def triangular_pair(n, spread, seed=1):
    """Diagonal entries up to ``spread``. If that is small, some of the blocks are isomorphic."""
    random = Random(seed)
    pair = [block_triangular([1] * n, random) for _ in "ab"]
    for matrix, i in product(pair, range(n)):
        matrix[i][i] = random.randint(-spread, spread)
    return hidden(pair, random, row_operations), [1] * n


FIELDS = {
    "sqrt2-sqrt3-i": ["1", "sqrt(2)", "sqrt(3)", "I"],
    "roots-of-unity-15": ["1", *(f"exp(2*pi*I*{k}/15)" for k in (1, 2, 7))],
}


def field_pair(numbers, inside, seed=1):
    """A 30×30 pair of combinations of these numbers. If ``inside``, the change of basis has them too."""
    import sympy
    from sympy.polys.matrices import DomainMatrix

    random, sizes, numbers = Random(seed), [4, 9, 6, 11], sympy.sympify(numbers)
    names = sympy.symbols(f"x:{len(numbers)}")
    ring = sympy.ZZ[names]
    pair = [
        sum(
            (DomainMatrix.from_list(block_triangular(sizes, random), ring) * ring(x) for x in names),
            DomainMatrix.zeros((30, 30), ring).to_dense(),
        ).to_list()
        for _ in "ab"
    ]
    for step in range(90):
        (i, j), x = random.sample(range(30), 2), ring(random.choice((-1, 1)))
        x *= ring(random.choice(names)) if inside and step % 9 == 0 else 1
        for matrix in pair:
            matrix[i] = [a + x * b for a, b in zip(matrix[i], matrix[j])]
            for row in matrix:
                row[j] -= x * row[i]
    values = dict(zip(names, numbers))
    return [[[x.as_expr().xreplace(values) for x in row] for row in matrix] for matrix in pair], sizes


def linked_pair(sizes, seed=1):
    """Random blocks, with a random link between every two."""
    random, n = Random(seed), sum(sizes)
    start = [stop - size for stop, size in zip(accumulate(sizes), sizes) for _ in range(size)]
    return [
        [[0] * start[i] + row[start[i] :] for i, row in enumerate(random_matrix(n, random))] for _ in "ab"
    ]


def planted_tree(sizes, seed):
    """A pair in which each block drives one of the two before it, hidden by 3n row operations; and the links.

    A random block or link sometimes splits, and then the finest blocks or the least order are not these.
    """
    random, n = Random(seed), sum(sizes)
    owner = [block for block, size in enumerate(sizes) for _ in range(size)]
    links = {(random.randrange(max(0, j - 2), j), j) for j in range(1, len(sizes))}

    def entry(k, i, j):
        if owner[i] == owner[j]:
            return random.randint(-3, 3) + 7 * owner[i] * (i == j and k == 0)
        return random.choice((-2, -1, 1, 2)) if (owner[i], owner[j]) in links else 0

    pair = [[[entry(k, i, j) for j in range(n)] for i in range(n)] for k in range(2)]
    return hidden(pair, random, row_operations), links


def tree_pair(size, count, seed=2):
    return planted_tree([size] * count, seed)[0], [size] * count


def irreducible_pair(n, seed=1):
    random = Random(seed)
    return [random_matrix(n, random), random_matrix(n, random)], [n]


def one_matrix(n, seed=1):
    return [random_matrix(n, Random(seed))], [1] * n


def copies(size, count, seed=1):
    random, n = Random(seed), size * count
    pair = [random_matrix(size, random) for _ in "ab"]
    whole = [
        [[m[i % size][j % size] * (i // size == j // size) for j in range(n)] for i in range(n)] for m in pair
    ]
    return hidden(whole, random), [size] * count


def regular_s5():
    group = list(permutations(range(5)))
    generators = [(1, 0, 2, 3, 4), (1, 2, 3, 4, 0)]
    matrices = [[[int(g == tuple(s[x] for x in h)) for h in group] for g in group] for s in generators]
    return matrices, [degree for degree in (1, 1, 4, 4, 5, 5, 6) for _ in range(degree)]


def sparse_network(n, seed=1):
    """A random strongly connected core of n / 10 nodes, with trees, twin targets and twin sources on it."""
    random, core = Random(seed), n // 10
    graph = nx.cycle_graph(core, nx.DiGraph)
    graph.add_edges_from((random.randrange(core), random.randrange(core)) for _ in range(2 * core))
    while len(graph) < n:
        kind, size = random.random(), len(graph)
        twins = range(size, min(n, size + random.randint(2, 6)))
        if kind < 0.5:
            graph.add_edges_from((random.randrange(new), new) for new in twins)
        elif kind < 0.9:
            graph.add_edges_from(
                (v, new) for v in random.sample(range(size), random.randint(1, 2)) for new in twins
            )
        else:
            graph.add_edges_from((new, v) for v in [random.randrange(core)] for new in twins)
    return graph


def buckyball():
    """The truncated icosahedron, with a node for each end of each edge of the icosahedron."""
    solid, graph = nx.icosahedral_graph(), nx.Graph()
    graph.add_edges_from(((u, v), (v, u)) for u, v in solid.edges)
    graph.add_edges_from(((u, v), (u, w)) for v, w in solid.edges for u in nx.common_neighbors(solid, v, w))
    return graph


SYMMETRIC = {
    "star": (lambda: nx.star_graph(9999), {1: 9998}),
    "complete": (lambda: nx.complete_graph(500), {1: 499}),
    "ring": (lambda: nx.cycle_graph(200, nx.DiGraph), {1: 199}),
    # A node with h levels below it gives one block of size h: its left subtree less its right one.
    "tree": (lambda: nx.balanced_tree(2, 10), {h: 2 ** (10 - h) for h in range(1, 11)}),
}


def symbolic_matrices():
    """Matrices with up to four symbols, as text."""
    draw = Random(0)

    def linear():
        return " + ".join(f"({draw.randint(-3, 3)})*{x}" for x in "abcd1")

    def square(size, entry):
        return [[entry(i, j) for j in range(size)] for i in range(size)]

    def chain(i, j):
        return f"{'-' * (i != j)}{1 + (0 < i == j < 2)}*k/m{i}" if abs(i - j) < 2 else 0

    return {
        "triatomic": square(3, chain),
        "bogoliubov": [["-d", "g", 0, "g"], ["g", "w", "g", 0], [0, "-g", "d", "-g"], ["-g", 0, "-g", "-w"]],
        "toeplitz": square(6, lambda i, j: "abcd"[j - i] if 0 <= j - i < 4 else 0),
        "dimers": square(
            6, lambda i, j: {0: "ab"[i % 2], 1: "cd"[i % 2], 5: "dc"[i % 2]}.get((j - i) % 6, 0)
        ),
        "dense-3": square(3, lambda i, j: linear()),
        "dense-6": square(6, lambda i, j: linear()),
    }
