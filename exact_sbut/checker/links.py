"""A lower bound on the links of every finest form with the least order. See proofs/links.md."""

from collections.abc import Collection, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from exact_sbut.checker import budget
from exact_sbut.checker.dependencies import Order, look_alikes, summands
from exact_sbut.checker.form import Form, Pair
from exact_sbut.checker.rules import integer, rational, require
from exact_sbut.checker.shapes import DerivedLine, LinksProof, Tree

MAX_ROWS = 128
MAX_UNKNOWNS = 1_000
MAX_TERMS = 200_000


class LinkEquations:
    """The entries of (I + X)⁻¹ G (I + X), as polynomials in the entries of X.

    G is given as ``matrices[k][row, column]``, with ``owner[row]`` a row's block. ``unknowns`` lists the
    positions of X. They lie above the diagonal, and the farthest from it come first.
    ``cells[i, j]`` lists the nonzero entries in block (i, j), and ``sources[i, j]`` the matrix of each.
    """

    def __init__(self, matrices: Sequence[dict[Pair, fmpq]], owner: list[int], unknowns: list[Pair]) -> None:
        self.unknowns = sorted(unknowns, key=lambda u: (owner[u[0]] - owner[u[1]], u))
        self.ring = fmpq_mpoly_ctx.get(("x", len(unknowns)), "lex")
        shear = dict(zip(self.unknowns, self.ring.gens()))
        self.cells: dict[Pair, list[fmpq_mpoly]] = {}
        self.sources: dict[Pair, list[int]] = {}
        terms, size = 0, len(owner)
        for k, matrix in enumerate(matrices):
            budget.spend(200 * size**3)
            for c in range(size):
                column: dict[int, fmpq_mpoly] = {}
                for r in reversed(range(size)):
                    # Y = G + GX - XY, and ``column`` holds the entries of Y below this one.
                    entry = self.ring.constant(matrix.get((r, c), 0))
                    for m in range(size):
                        if (m, c) in shear and (r, m) in matrix:
                            entry += shear[m, c] * matrix[r, m]
                        if (r, m) in shear and m in column:
                            budget.spend(len(column[m]) * len(unknowns))
                            entry -= shear[r, m] * column[m]
                    terms += len(entry)
                    require(terms < MAX_TERMS, "the equations for the links are too large")
                    if not entry.is_zero():
                        column[r] = entry
                        self.cells.setdefault((owner[r], owner[c]), []).append(entry)
                        self.sources.setdefault((owner[r], owner[c]), []).append(k)


def link_equations(form: Form, summand: list[int], order: Order) -> LinkEquations:
    orbits = [form.blocks[i].orbit for i in summand]
    require(form.is_rational(*orbits), "links are bounded by equations only in rational summands")
    owner = [i for i in summand for _ in range(form.block_sizes[i])]
    count = sum(form.block_sizes[i] * form.block_sizes[j] for j in summand for i in order.below[j])
    require(len(owner) <= MAX_ROWS and count <= MAX_UNKNOWNS, "the equations for the links are too large")
    matrices: dict[int, dict[Pair, fmpq]] = {}
    for i, left in zip(summand, orbits):
        for j, right in zip(summand, orbits):
            for k, part in form.cells.get((left, right), {}).items():
                top, side = owner.index(i), owner.index(j)
                matrices.setdefault(k, {}).update({(top + r, side + c): x for (r, c), x in part.items()})
    unknowns = [(r, c) for r, i in enumerate(owner) for c, j in enumerate(owner) if i in order.below[j]]
    return LinkEquations([matrices[k] for k in sorted(matrices)], owner, unknowns)


def links_lower_bound(form: Form, links: Collection[Pair], proof: LinksProof) -> int:
    """For the plain clans, which have these links: their covers, and the links that the proof forces."""
    order = Order(links)
    total = len(order.covers)
    uncounted = {summand[0]: summand for summand in summands(len(form.blocks), links)}
    for forced in proof["summands"]:
        summand = uncounted.pop(forced["first"])
        others = sorted(set(range(len(form.blocks))) - set(summand))
        budget.arithmetic(2 * len(summand) * len(others))
        shared = look_alikes(form, [(i, j) for i in summand for j in others], forced)
        require(not shared, f"the summand of block {summand[0]} may share a block with another")
        equations = link_equations(form, summand, order)
        conflicts = [_conflict(equations, derivation) for derivation in forced["conflicts"]]
        total += _depth(forced["tree"], conflicts, frozenset(order.covers), order)
    return total


def _conflict(equations: LinkEquations, derivation: list[DerivedLine]) -> list[Pair]:
    """Blocks that cannot all be zero: each line follows from their equations, and the last line is 1."""
    lines: list[fmpq_mpoly] = []
    blocks, work = set(), 0
    for line in derivation:
        if "block" in line:
            i, j = line["block"]
            blocks.add((i, j))
            lines.append(equations.cells[i, j][integer(line["entry"], 0, len(equations.cells[i, j]))])
            continue
        total = equations.ring.constant(0)
        for earlier, terms in line["sum"]:
            multiplier = equations.ring.constant(0)
            for coefficient, variables in terms:
                term = equations.ring.constant(rational(coefficient))
                for variable in variables:
                    term *= equations.ring.gen(integer(variable, 0, len(equations.unknowns)))
                multiplier += term
            work += len(multiplier) * len(lines[integer(earlier, 0, len(lines))])
            require(work < 10 * MAX_TERMS, "a derivation is too large")
            count = len(multiplier) * len(lines[earlier]) + len(total)
            budget.arithmetic(count * (1 + len(equations.unknowns) / 300), lines[earlier].coeffs())
            total += multiplier * lines[earlier]
        lines.append(total)
    require(lines and lines[-1].is_one(), "a derivation does not end in a contradiction")
    return sorted(blocks)


def _depth(tree: Tree, conflicts: list[list[Pair]], counted: frozenset[Pair], order: Order) -> int:
    """How many more links there must be. A node is a conflict, with a branch for each block in it."""
    if tree is None:
        return 0
    index, branches = tree
    blocks = conflicts[integer(index, 0, len(conflicts))]
    fresh = all(i in order.below[j] and (i, j) not in counted for i, j in blocks)
    complete = fresh and len(branches) == len(blocks)
    require(complete, "the tree of conflicts counts a link twice or omits a case")
    return 1 + min(_depth(rest, conflicts, counted | {link}, order) for link, rest in zip(blocks, branches))
