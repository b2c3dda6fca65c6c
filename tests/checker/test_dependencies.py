"""The claim of fewest dependencies."""

import random
from itertools import combinations

import networkx as nx
import pytest
from sympy import Matrix, diag, eye, kronecker_product

from exact_sbut.checker.dependencies import Order, summands

FIRST, SECOND = [[[0, 1]]], [[[1, 1]]]
UP = Matrix([[0, 1], [0, 0]])


def test_order_agrees_with_networkx():
    rng = random.Random(0)
    for _ in range(50):
        links = rng.sample(list(combinations(range(9), 2)), rng.randrange(15))
        graph = nx.empty_graph(9, nx.DiGraph)
        graph.add_edges_from(links)
        assert Order(links).pairs() == set(nx.transitive_closure_dag(graph).edges)
        assert Order(links).covers == set(nx.transitive_reduction(graph).edges)
        assert sorted(summands(9, links)) == sorted(map(sorted, nx.weakly_connected_components(graph)))


def test_glued_links_are_accepted(forge):
    for matrices, kind in (([eye(2) + UP], "equal"), ([diag(1, 2) + UP, UP], "distinct")):
        form = forge.finest(forge.form(matrices, [1, 1], [(0, 1)]))
        cover = forge.cover([0, 1], kind, FIRST, SECOND)
        claims = forge.check(forge.least(form, FIRST, [cover], minimal_links=True))
        assert claims.minimal_dependencies and claims.minimal_links
        forge.refuses(forge.least(form, FIRST, []), "may be needless")


@pytest.mark.parametrize("twins", [False, True])
@pytest.mark.parametrize("kind", ["equal", "distinct"])
def test_no_word_glues_a_link_that_splits(forge, kind, twins):
    rng, shear = random.Random(1), eye(4) + kronecker_product(UP, Matrix([[1, 2], [3, 5]]))
    upper = [diag(1, 2), Matrix([[0, 1], [1, 0]])]
    lower = upper if twins else [diag(1, 3), Matrix([[1, 1], [2, 0]])]
    matrices = [shear * diag(a, b) * shear.inv() for a, b in zip(upper, lower)]
    form = forge.form(matrices, [2, 2], [(0, 1)])
    forge.finest(form, [{"orbit": o, "kind": "separated"} for o in (0, 1)])
    # The last word is nilpotent on both blocks, so the squarefree part of its polynomial does not kill it.
    for word in [*(forge.word(rng, 2) for _ in range(25)), [[[0, 1], [-1, -1]], [[1, 1]], []]]:
        cover = forge.cover([0, 1], kind, word, forge.word(rng, 2))
        forge.refuses(forge.least(form, FIRST, [cover]), "may be needless")


def test_incomparable_twins_are_refused(forge):
    # Both links are glued, yet the Jordan form of this matrix has only one.
    form = forge.finest(forge.form([[[0, 1, 1], [0, 0, 0], [0, 0, 0]]], [1] * 3, [(0, 1), (0, 2)]))
    covers = [forge.cover([0, j], "equal", FIRST) for j in (1, 2)]
    forge.refuses(forge.least(form, FIRST, covers), "blocks 1 and 2 are not shown to differ")


def test_twins_may_lie_in_different_summands(forge):
    form = forge.finest(forge.form([diag(UP, UP)], [1] * 4, [(0, 1), (2, 3)]))
    covers = [forge.cover(link, "equal", FIRST) for link in form["links"]]
    assert forge.check(forge.least(form, FIRST, covers, minimal_links=True)).minimal_links


@pytest.mark.parametrize(
    ("square", "field", "blocks", "links"),
    [(2, "complex", None, [[0, 2], [1, 3]]), (-1, "real", [[0, 0, 1], [1, 0, 1]], [[0, 1]])],
)
def test_links_between_algebraic_blocks(forge, square, field, blocks, links):
    rng, x = random.Random(0), Matrix([[0, 1], [square, 0]])
    ring = forge.extension([-square, 0], [square**0.5, -(square**0.5)])
    pairs = [{"block": i, "kind": "trace", "word": FIRST, "bits": 64} for i in (0, 1)]

    def claim(lower, kind, word, step=None):
        matrix = diag(x, lower) + kronecker_product(UP, eye(2))
        form = forge.form([matrix], [1, 1], links, field=field, extensions=[ring, ring], blocks=blocks)
        covers = [
            forge.cover(link, kind, word, step, rng.randrange(2) if step and blocks else 0) for link in links
        ]
        return forge.least(forge.finest(form, pairs=pairs), FIRST, covers)

    assert forge.check(claim(x, "equal", FIRST)).minimal_dependencies
    for kind in ("equal", "distinct") * 10:
        # With the eigenvalues shifted apart, the links can be removed.
        forge.refuses(claim(x + eye(2), kind, forge.word(rng, 1), forge.word(rng, 1)), "may be needless")


def test_claims_need_the_ones_before_them(forge):
    form = forge.least(forge.form([diag(1, 2)], [2]), FIRST, [])
    forge.refuses(form, "needs the one before it")
    form = forge.finest(forge.form([diag(1, 2)], [1, 1]))
    forge.refuses(form | {"claims": form["claims"] | {"minimal_links": True}}, "needs the one before it")
    forge.refuses(
        form | {"claims": form["claims"] | {"links_lower_bound": 0}}, "needs the least dependencies"
    )


def test_marks_settle_only_what_they_separate(forge):
    apart = forge.finest(forge.form([diag(1, 2), UP], [1, 1], [(0, 1)]))
    assert forge.check(forge.least(apart, FIRST, [], bound=1, minimal_links=True)).minimal_dependencies
    # The second matrix has distinct eigenvalues, so the link splits, and the diagonal one must not hide that.
    alike = forge.finest(forge.form([diag(1, 1), diag(1, 2) + UP], [1, 1], [(0, 1)]))
    forge.refuses(forge.least(alike, FIRST, []), "may be needless")
