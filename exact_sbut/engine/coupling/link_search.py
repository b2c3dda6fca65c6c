"""The fewest links for a given order: which blocks can be zero at once is a polynomial system."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from flint import fmpq

from exact_sbut.algebra.graphs import sorted_order
from exact_sbut.algebra.ideals import Budget, Ideal, Line, OutOfWork
from exact_sbut.algebra.matrices import Polynomial, unit
from exact_sbut.checker.form import Pair
from exact_sbut.checker.links import LinkEquations
from exact_sbut.checker.shapes import DerivedLine, Tree
from exact_sbut.engine.coupling.linear_moves import order_of
from exact_sbut.engine.frame import THETA, Block, Frame, is_plain, span
from exact_sbut.engine.work import Work
from exact_sbut.errors import CertificateError

MAX_UNKNOWNS = 120
MAX_DIMENSION = 40
BUDGET = 1_500_000


class LinkSearch:
    """Sets of optional blocks that can be zero together, and conflicts: sets that cannot."""

    def __init__(
        self,
        equations: LinkEquations,
        pairs: set[Pair],
        covers: set[Pair],
        fixed: int,
        budget: Budget,
        work: Work,
    ) -> None:
        """Blocks outside ``pairs``, and the first ``fixed`` matrices, stay as they are."""
        self.equations, self.covers, self.budget, self.work = equations, sorted(covers), budget, work
        self.cells = sorted((pairs - covers) & equations.cells.keys(), key=lambda c: (c[1] - c[0], c))
        origin = [0] * len(equations.unknowns)
        self.conflicts: list[tuple[list[Pair], Line]] = []
        self.point: list[fmpq] | None = None
        self._structure = [
            Line(polynomial - polynomial(*origin))
            for cell, polynomials in equations.cells.items()
            for polynomial, k in zip(polynomials, equations.sources[cell])
            if (k < fixed or cell not in pairs) and cell[0] != cell[1]
        ]
        self._ideals: dict[tuple[Pair, ...], Ideal] = {}

    def _ideal(self, cells: Sequence[Pair]) -> Ideal:
        """The ideal of these blocks; or of the first of them that are already inconsistent."""
        if () not in self._ideals:
            self._ideals[()] = Ideal().plus(self._structure, self.budget)
        ideal = self._ideals[()]
        for count, cell in enumerate(cells, 1):
            if ideal.contradiction:
                break
            self.work.tick()
            self.budget.spend(count)
            if (key := tuple(cells[:count])) not in self._ideals:
                lines = [Line(p, (cell, entry)) for entry, p in enumerate(self.equations.cells[cell])]
                self._ideals[key] = ideal.plus(sorted(lines, key=lambda x: len(x.polynomial)), self.budget)
            ideal = self._ideals[key]
        return ideal

    def _solve(self, ideal: Ideal) -> list[fmpq] | None:
        return next(ideal.rational_points(len(self.equations.unknowns), self.budget), None)

    def improvements(self, links: int, repeats: bool) -> Iterator[list[fmpq]]:
        """Ever better points than one with this many links beyond the covering pairs."""
        for cover in self.covers if repeats else []:
            if not (ideal := self._ideal([cover])).contradiction and (point := self._solve(ideal)):
                yield point
                return
        zero: list[Pair] = []
        for cell in self.cells:
            if not self._ideal([*zero, cell]).contradiction:
                zero.append(cell)
        if len(self.cells) - len(zero) < links and (point := self._solve(self._ideal(zero))):
            links = len(self.cells) - len(zero)
            yield point
        for count in range(links):
            self.point = None
            if self.refute(count) is None and self.point is not None:
                yield self.point
                return

    def _conflict(self, kept: frozenset[Pair]) -> int | None:
        for index, (cells, _) in enumerate(self.conflicts):
            if kept.isdisjoint(cells):
                return index
        cells = [cell for cell in self.cells if cell not in kept]
        if not (line := self._ideal(cells).contradiction):
            self.point = self._solve(self._ideal(cells))
            return None
        # A small conflict makes few branches, so each block in it must show that it is needed.
        cells = [cell for cell in cells if cell in _blocks_used(line)]
        for cell in cells[::-1]:
            if cell in cells and (smaller := self._ideal([c for c in cells if c != cell]).contradiction):
                line, cells = smaller, [c for c in cells if c in _blocks_used(smaller)]
        self.conflicts.append((sorted(cells), line))
        return len(self.conflicts) - 1

    def refute(self, links: int, kept: frozenset[Pair] = frozenset()) -> Tree:
        """A tree of conflicts which shows that more than this many further links are needed.

        None means that they suffice over the complex numbers. If they do over Q, ``point`` is set.
        """
        self.budget.spend(5 + len(self.conflicts))
        if (index := self._conflict(kept)) is None:
            return None
        branches = []
        for cell in self.conflicts[index][0]:
            branches.append(self.refute(links - 1, kept | {cell}) if links else None)
            if links and branches[-1] is None and self.point is not None:
                return None
        return None if links and None in branches else [index, branches]


def _blocks_used(line: Line) -> set[Pair]:
    return {step.name[0] for step in line.derivation() if step.name}


def derivation(line: Line) -> list[DerivedLine]:
    """A contradiction, in the certificate's form."""
    steps = {step: position for position, step in enumerate(line.derivation())}

    def terms(polynomial: Polynomial) -> list[Any]:
        return [
            [str(c), [v for v, power in enumerate(m) for _ in range(power)]] for m, c in polynomial.terms()
        ]

    return [
        {"block": list(step.name[0]), "entry": step.name[1]}
        if step.name
        else {"sum": [[steps[earlier], terms(multiplier)] for earlier, multiplier in step.sum]}
        for step in steps
    ]


def fewest_links(frame: Frame, blocks: list[Block], repeats: bool, work: Work) -> None:
    """Give a small summand the fewest links that the budget finds for its order.

    Isomorphic blocks that are incomparable can be added to one another as well, which may also free a
    dependency. Only one of the two can come first in a search, so the searches take turns.
    """
    if len(blocks) < 3 or len(span(blocks)) > MAX_DIMENSION:
        return
    budget, idle = Budget(BUDGET), 0
    if not repeats:
        _search(frame, blocks, False, budget, work)
    while repeats and idle < 2 and budget.left > 0:
        idle = 0 if _search(frame, blocks, True, budget, work) else idle + 1
        blocks = sorted_order(
            frame.graph(blocks), {block: -at for at, block in enumerate(blocks)}.__getitem__
        )


def _search(frame: Frame, blocks: list[Block], repeats: bool, budget: Budget, work: Work) -> bool:
    indices = span(blocks)
    links, order = order_of(frame, blocks)
    pairs = order.pairs()
    movable = set(combinations(range(len(blocks)), 2)) if repeats else pairs
    # A link between two orbits of conjugate blocks could spread to more of their pairs, so it is left alone.
    pairs = {(i, j) for i, j in pairs if is_plain(blocks[i], blocks[j])}
    links, covers = links & pairs, order.covers & pairs
    if links == covers and not repeats:
        return False
    owner = [position for position, block in enumerate(blocks) for _ in block.indices]
    unknowns = [
        (r, c)
        for r, i in enumerate(indices)
        for c, j in enumerate(indices)
        if (owner[r], owner[c]) in movable
        and frame.labels[i] == frame.labels[j]
        and not frame.owner[j].pinned
    ]
    if not 0 < len(unknowns) <= MAX_UNKNOWNS:
        return False
    cell = frame.cell(indices, indices)
    fixed = [frame.scalars(len(indices))] * (frame.degree > 1) + ([cell.pop(THETA)] if THETA in cell else [])
    matrices = [
        {(r, c): x for r, row in enumerate(matrix.tolist()) for c, x in enumerate(row) if x}
        for matrix in (*fixed, *cell.values())
    ]
    point = None
    with suppress(OutOfWork, CertificateError):  # The second says that the equations are too large.
        equations = LinkEquations(matrices, owner, unknowns)
        budget.spend(len(matrices) * len(indices) ** 3 // 4)
        search = LinkSearch(equations, pairs, covers, len(fixed), budget, work)
        for better in search.improvements(len(links - covers), repeats):
            point = better
    if point is not None:
        change = unit(len(indices))
        for (r, c), x in zip(equations.unknowns, point):
            change[c, r] = x
        frame.change_basis(indices, change)
    return point is not None
