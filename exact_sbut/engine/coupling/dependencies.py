"""The fewest dependencies: summands whose covers are glued, and then the basis among isomorphic blocks."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

from exact_sbut.algebra.graphs import sorted_order
from exact_sbut.algebra.ideals import Budget, OutOfWork
from exact_sbut.checker.dependencies import Order
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.coboundaries import Coboundaries, Known
from exact_sbut.engine.coupling.covers import remove_split_covers
from exact_sbut.engine.coupling.shears import Shear
from exact_sbut.engine.coupling.summands import indecomposables
from exact_sbut.engine.coupling.twins import competing, exchanges, make_equal
from exact_sbut.engine.frame import Block, Frame, is_plain
from exact_sbut.engine.work import Work

MAX_BLOCKS = 400
# Counted in blocks and links that are looked at: for all the summands, and for each.
BUDGET = 400_000
BUDGET_EACH = 100_000
# A summand of up to so many blocks then wanders, for so many steps for each block after its last gain.
MAX_WANDERING = 80
PATIENCE = 8
MAX_AMOUNT_BITS = 64


def fewest_dependencies(series: Series, blocks: list[Block]) -> list[list[Block]]:
    """Groups of blocks that no link joins, each in triangular order."""
    return exchanged(series.frame, indecomposables(series, blocks), series.work)


def exchanged(frame: Frame, groups: list[list[Block]], work: Work) -> list[list[Block]]:
    """The groups, after the exchanges among twins that lessen their dependencies."""
    found, left = [], BUDGET * _effort(work)
    for group in groups:
        if 2 < len(group) <= MAX_BLOCKS and left > 0 and not any(block.pinned for block in group):
            walk = Walk(frame, group, work)
            has_gained, left = walk.run(), left - BUDGET_EACH * _effort(work) + walk.budget.left
            if has_gained:
                remove_split_covers(frame, walk.blocks, work, walk.known)
                found += frame.summands(walk.blocks)
                continue
        found.append(group)
    return found


def _effort(work: Work) -> int:
    """Whoever asks outright for few links will wait longer for few dependencies, which come first."""
    return 10 if work.prefer == "links" else 1


class Walk:
    """Exchanges among twins, downhill first and then at random. The frame ends in the best state seen."""

    def __init__(self, frame: Frame, blocks: list[Block], work: Work) -> None:
        self.frame, self.blocks, self.work, self.budget = (
            frame,
            blocks,
            work,
            Budget(BUDGET_EACH * _effort(work)),
        )
        self.done, self.known = list[Shear](), Known()
        self.kinds: dict[Block, Block] = {}
        ends = accumulate(block.degree for block in blocks)
        self.bits = {block: (1 << end) - (1 << end - block.degree) for block, end in zip(blocks, ends)}
        """An orbit has one bit for each of its conjugate blocks."""
        self._measure()

    def _measure(self, graph: dict[Block, list[Block]] | None = None) -> None:
        self.graph = graph = graph or self.frame.graph(self.blocks)
        self.blocks = sorted_order(graph, {block: at for at, block in enumerate(self.blocks)}.__getitem__)
        at = {block: position for position, block in enumerate(self.blocks)}
        self.links = [(at[lower], at[upper]) for upper, driven in graph.items() for lower in driven]
        self.order = Order(self.links)
        self.count = self._count(graph)

    def _count(self, graph: dict[Block, list[Block]]) -> int:
        below: dict[Block, int] = {}

        def reach(block: Block) -> int:
            found = 0
            for lower in graph[block]:
                found |= self.bits[lower] | (below[lower] if lower in below else reach(lower))
            below[block] = found
            return found

        return sum(block.degree * reach(block).bit_count() for block in self.blocks)

    def _near(self, shear: Shear) -> set[Block]:
        """The blocks whose links the shear can change."""
        moved = {self.frame.owner[j] for _, j in shear}
        return moved.union(*map(self.frame.drivers, moved))

    def _undo(self) -> None:
        self.frame.shear({at: -x for at, x in self.done.pop().items()})

    def _step(self, shear: Shear, rise: float) -> bool:
        """Take the step if it adds fewer dependencies than ``rise``. Links break a tie."""
        self.budget.spend(len(self.blocks) + len(self.links))
        if any(x.height_bits() > MAX_AMOUNT_BITS for x in shear.values()) and rise:
            return False
        near = self._near(shear)
        self.frame.shear(shear)
        self.done.append(shear)
        graph = self.graph | self.frame.graph(near & self.graph.keys())
        if (self._count(graph) - self.count, sum(map(len, graph.values()))) < (rise, len(self.links)):
            self._measure(graph)
            return True
        self._undo()
        return False

    def _groups(self) -> list[tuple[Coboundaries, list[Block]]]:
        self.work.tick()
        found = competing(self.frame, self.blocks, self.order, self.kinds)
        return [(self.known.of(self.frame, twins[0], other, side), twins) for other, side, twins in found]

    def _moves(self) -> Iterator[Shear]:
        groups = self._groups()
        self.work.random.shuffle(groups)
        return (shear for group in groups for shear in exchanges(*group))

    def _is_clean(self, shear: Shear) -> bool:
        """Take the step if it makes no new link. The order then only shrinks, and need not be measured."""
        frame = self.frame
        before = {block: set(frame.driven(block)) for block in self._near(shear)}
        self.budget.spend(sum(map(len, before.values())) // 4)
        frame.shear(shear)
        self.done.append(shear)
        if not (is_clean := all(driven.issuperset(frame.driven(block)) for block, driven in before.items())):
            self._undo()
        return is_clean

    def run(self) -> bool:
        """Whether it has found fewer dependencies."""
        # Between two orbits of conjugates, a shear can join more pairs of their blocks than it parts.
        if not all(is_plain(self.blocks[i], self.blocks[j]) for i, j in self.order.pairs()):
            return False
        self.kinds = make_equal(self.frame, self.blocks, self.order, self.work)
        if not self.kinds:
            return False
        with suppress(OutOfWork):
            count = -1
            while count < (count := len(self.done)):
                for group in self._groups():
                    while any(map(self._is_clean, exchanges(*group))):
                        pass
                self._measure()
        self._measure()
        best, idle, rise = (self.count, len(self.done)), 0, self.work.random.expovariate
        with suppress(OutOfWork):
            while any(self._step(shear, 0) for shear in self._moves()):
                best = min(best, (self.count, len(self.done)))
            while len(self.blocks) <= MAX_WANDERING * _effort(self.work) and idle < PATIENCE * len(
                self.blocks
            ):
                moves = list(self._moves())
                self.work.random.shuffle(moves)
                if not any(self._step(shear, rise(1)) for shear in moves * 3):
                    break
                idle = 0 if self.count < best[0] else idle + 1
                best = min(best, (self.count, len(self.done)))
        while len(self.done) > best[1]:
            self._undo()
        self._measure()
        return bool(self.done)
