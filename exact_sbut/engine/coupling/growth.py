"""A basis with given links, grown one block at a time from the integer lattices of the order.

Once the blocks below one are fixed, its links are linear in its shears; so are a block's links from those
above it. Only the first few covers leave a choice, and that choice decides all the rest. It is made at the
integer point with the smallest links, or from the polynomial equations of a few blocks, and made again where
the growth stops.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import fmpq

from exact_sbut.algebra.ideals import Budget, OutOfWork
from exact_sbut.algebra.lattices import closest_solution
from exact_sbut.algebra.matrices import unit
from exact_sbut.algebra.sparse import CONSTANT, to_dense
from exact_sbut.checker.form import Pair
from exact_sbut.checker.sparse import Vector
from exact_sbut.engine.basis.small_entries import integer_lifts, largest_entry, replace_vectors
from exact_sbut.engine.coupling.layouts import order_of
from exact_sbut.engine.coupling.link_search import with_links
from exact_sbut.engine.coupling.shears import combined, effects, effort, link_entries, unknown_shears
from exact_sbut.engine.frame import THETA, Block, Frame, is_plain, span
from exact_sbut.engine.work import Work

MAX_ROWS = 100
# The most entries in the columns of one block.
MAX_STRIP = 600
# The polynomial equations are tried on a block and those below it, up to this many rows.
WINDOW = 8
WINDOW_BUDGET = 100_000
BUDGET = 8_000_000
# Random choices are tried only so often, and only until this much work is done.
ATTEMPTS = 60
RANDOM_WORK = 300_000
DENOMINATORS = (1, 1, 1, 1, 2, 3)
# A vector is as small as can be hoped, if it is within this factor of the lattices' own.
SLACK = 30


def grow(frame: Frame, blocks: Sequence[Block], links: set[Pair], budget: int, work: Work) -> Iterator[None]:
    """Aim at only these links, which include the covers, and pause at each basis that is worth a look.

    The first has them wherever it can. If it falls short or is large, a second keeps to small entries.
    """
    rows = len(span(blocks))
    if rows > MAX_ROWS or rows * max(len(block.indices) for block in blocks) > MAX_STRIP:
        return
    growth = Growth(frame, blocks, links, budget, work)
    if all(is_plain(blocks[i], blocks[j]) for j, lower in enumerate(growth.below) for i in lower):
        with suppress(OutOfWork):
            best = growth.exactly()
            yield
            if best.stuck or best.large:
                growth.nearly()
                yield


class Outcome(NamedTuple):
    """The blocks that cannot have the wanted links, those that need large entries, and the largest entry."""

    stuck: list[int]
    large: list[int]
    largest: int

    def rank(self) -> tuple[int, int, int]:
        return len(self.stuck), len(self.large), self.largest


class Growth:
    def __init__(
        self, frame: Frame, blocks: Sequence[Block], links: set[Pair], budget: int, work: Work
    ) -> None:
        self.frame, self.blocks, self.work, self.budget = frame, blocks, work, Budget(budget)
        self.allowed = budget
        self.wanted = {(blocks[i], blocks[j]) for i, j in links}
        order = order_of(frame, blocks)[1]
        self.below = [sorted(order.below[j]) for j in range(len(blocks))]
        self.lifts: dict[int, list[Vector] | None] = {}
        self.small = SLACK

    def exactly(self) -> Outcome:
        frame, blocks = self.frame, self.blocks
        for j, block in enumerate(blocks):
            self._reset(j)
            self.small = max(self.small, SLACK * largest_entry(frame, block))
        best, tries = self._upwards(None), Counter[int]()
        saved = frame.save(blocks)
        with suppress(OutOfWork):
            while (bad := best.stuck + best.large) and tries.total() < ATTEMPTS:
                tops = [j for j in (*sorted(bad)[:3], *self.below[bad[0]]) if self.below[j]]
                top = min(tops, key=tries.__getitem__)
                if tries[top] > 1 and self.allowed - self.budget.left > RANDOM_WORK:
                    break
                tries[top] += 1
                window = [*self.below[top], top]
                if (seeded := self._seed(window, tries[top])) is False:
                    break
                if seeded and (found := self._upwards(window)).rank() < best.rank():
                    best, saved = found, frame.save(blocks)
                frame.restore(saved)
        frame.restore(saved)
        return best

    def nearly(self) -> None:
        self.budget = Budget(self.allowed // 8)
        for j in range(len(self.blocks)):
            if not self._is_done(j):
                self._reset(j)
                self._solve(self._column(j), [*self.below[j], j], penalty=1)

    def _seed(self, window: list[int], attempt: int) -> bool | None:
        """Choose anew for a block and those below it. False if no choice can work, None if this one fails."""
        for j in window:
            self._reset(j)
        part = [self.blocks[j] for j in window]
        rows = [[(i, j) for j in window if i in self.below[j]] for i in reversed(window[:-1])]
        if attempt == 1 and len(window) > 2 and len(span(part)) <= WINDOW:
            return with_links(self.frame, part, self.wanted, Budget(WINDOW_BUDGET), self.work)
        if attempt == 2 and len(window) > 2:
            # Covers that are nearly right correct each other, through the small links that they leave.
            for j in window:
                self._solve(self._column(j), [*self.below[j], j], penalty=1)
            for penalty in (2, 4):
                for pairs in (*rows, *map(self._column, window)):
                    self._solve(pairs, window, penalty=penalty)
            return all(self._has_links(j) or self._solve(self._column(j)) for j in window) or None
        return all(self._solve(pairs, shaken=attempt > 1 and pairs is rows[0]) for pairs in rows) or None

    def _upwards(self, seeded: list[int] | None) -> Outcome:
        """Solve for the blocks from the bottom up. After a seed, those that are done stay as they are."""
        stuck: list[int] = []
        for j, lower in enumerate(self.below):
            if not set(stuck).isdisjoint(lower):
                stuck.append(j)
            elif seeded is None or not (j in seeded or self._is_done(j)):
                if seeded:
                    self._reset(j)
                if not self._solve(self._column(j)):
                    stuck.append(j)
        sizes = {j: largest_entry(self.frame, block) for j, block in enumerate(self.blocks) if j not in stuck}
        large = [j for j, size in sizes.items() if size > self.small and self.below[j]]
        return Outcome(stuck, large, max(sizes.values()))

    def _column(self, j: int) -> list[Pair]:
        return [(i, j) for i in self.below[j]]

    def _reset(self, j: int) -> None:
        """Give a block integer vectors that complete the lattice below it."""
        block, lower = self.blocks[j], span(self.blocks[i] for i in self.below[j])
        self.budget.spend(len(block.indices) * (len(lower) + len(block.indices)) * 10)
        if j not in self.lifts:
            self.lifts[j] = integer_lifts(self.frame, block, lower)
        if lifts := self.lifts[j]:
            replace_vectors(self.frame, block, lower, lifts)

    def _has_links(self, j: int) -> bool:
        upper = self.blocks[j]
        return upper.pinned or all((lower, upper) in self.wanted for lower in self.frame.driven(upper))

    def _is_done(self, j: int) -> bool:
        return self._has_links(j) and largest_entry(self.frame, self.blocks[j]) <= self.small

    def _solve(
        self, pairs: list[Pair], window: Sequence[int] = (), *, penalty: int = 0, shaken: bool = False
    ) -> bool:
        """Shear along pairs that share a block, so that their unwanted links vanish and the others are least.

        With a ``penalty``, all links in the window are made small, and the unwanted count so many times over.
        A ``shaken`` solution is a random one near the best.
        """
        frame, blocks = self.frame, self.blocks
        moved = [(blocks[i], blocks[j]) for i, j in pairs if not blocks[j].pinned]
        if not (shears := [x for pair in moved for x in unknown_shears(frame, *pair)]):
            return all(pair in self.wanted or pair[0] not in frame.driven(pair[1]) for pair in moved)
        self.work.tick()
        self.budget.spend(300 + 4 * effort(frame, shears))
        cells = {(blocks[i], blocks[j]) for j in window for i in self.below[j]}.union(moved)
        equations, zero, small = effects(frame, shears), [], []
        for pair in cells:
            for k, row, column, x in link_entries(frame, *pair):
                equations[k, row, column][CONSTANT] = x
        for (k, row, column), equation in sorted(equations.items()):
            pair = frame.owner[row], frame.owner[column]
            if k == THETA or (pair in cells and pair not in self.wanted and not penalty):
                zero.append(equation)
            elif pair in cells and equation.keys() - {CONSTANT}:
                small.append(
                    equation if pair in self.wanted else {u: x * penalty for u, x in equation.items()}
                )
        places = [*range(len(shears)), CONSTANT]
        self.budget.spend(len(places) * (len(places) + 50) * (len(zero) + 4 * len(small)) // 50)
        exact, short, scale = to_dense(zero, places), to_dense(small, places), 1
        if shaken:
            random, move = self.work.random, unit(len(places))
            move[len(shears), len(shears)] = scale = random.choice(DENOMINATORS)
            exact *= move
            for _ in range(4):
                move[random.randrange(len(shears)), len(shears)] = fmpq(scale * random.randint(-4, 4), 4)
            short *= move
        if (amounts := closest_solution(exact, short)) is not None:
            frame.shear(combined(shears, {u: x / scale for u, x in enumerate(amounts)}))
        return amounts is not None
