"""The fewest dependencies: summands whose covers are glued, and then the basis among isomorphic blocks."""

from contextlib import suppress

from exact_sbut.algebra.graphs import sorted_order
from exact_sbut.algebra.ideals import Budget, OutOfWork
from exact_sbut.checker.dependencies import Order
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.coboundaries import Known
from exact_sbut.engine.coupling.covers import remove_split_covers
from exact_sbut.engine.coupling.shears import Shear
from exact_sbut.engine.coupling.summands import indecomposables
from exact_sbut.engine.coupling.twins import exchanges, make_equal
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
    frame, work, found, left = series.frame, series.work, [], BUDGET
    for group in indecomposables(series, blocks):
        if 2 < len(group) <= MAX_BLOCKS and left > 0 and not any(block.pinned for block in group):
            walk = Walk(frame, group, work)
            has_gained, left = walk.run(), left - BUDGET_EACH + walk.budget.left
            if has_gained:
                remove_split_covers(frame, walk.blocks, work, walk.known)
                found += frame.summands(walk.blocks)
                continue
        found.append(group)
    return found


class Walk:
    """Exchanges among twins, downhill first and then at random. The frame ends in the best state seen."""

    def __init__(self, frame: Frame, blocks: list[Block], work: Work) -> None:
        self.frame, self.blocks, self.work, self.budget = frame, blocks, work, Budget(BUDGET_EACH)
        self.done, self.known = list[Shear](), Known()
        self._measure()

    def _measure(self) -> None:
        graph = self.frame.graph(self.blocks)
        self.blocks = sorted_order(graph, {block: at for at, block in enumerate(self.blocks)}.__getitem__)
        at = {block: position for position, block in enumerate(self.blocks)}
        self.links = [(at[lower], at[upper]) for upper, driven in graph.items() for lower in driven]
        self.order = Order(self.links)
        weights = [block.degree for block in self.blocks]  # An orbit stands for so many blocks.
        self.count = sum(weights[j] * weights[i] for j, below in self.order.below.items() for i in below)

    def _undo(self) -> None:
        self.frame.shear({at: -x for at, x in self.done.pop().items()})

    def _step(self, shear: Shear, rise: float) -> bool:
        """Take the step if it adds fewer dependencies than ``rise``. Links break a tie."""
        before = self.blocks, self.links, self.order, self.count
        self.budget.spend(len(self.blocks) + len(self.links))
        if any(x.height_bits() > MAX_AMOUNT_BITS for x in shear.values()) and rise:
            return False
        self.frame.shear(shear)
        self.done.append(shear)
        self._measure()
        if (self.count - before[3], len(self.links)) < (rise, len(before[1])):
            return True
        self._undo()
        self.blocks, self.links, self.order, self.count = before
        return False

    def run(self) -> bool:
        """Whether it has found fewer dependencies."""
        frame, random, best = self.frame, self.work.random, (self.count, 0)
        # Between two orbits of conjugates, a shear can join more pairs of their blocks than it parts.
        if not all(is_plain(self.blocks[i], self.blocks[j]) for i, j in self.order.pairs()):
            return False
        kinds, idle = make_equal(frame, self.blocks, self.order, self.work), 0
        with suppress(OutOfWork):
            while kinds and any(
                self._step(x, 0) for x in exchanges(frame, self.blocks, self.order, kinds, self.known)
            ):
                self.work.tick()
                best = min(best, (self.count, len(self.done)))
            while kinds and len(self.blocks) <= MAX_WANDERING and idle < PATIENCE * len(self.blocks):
                self.work.tick()
                moves = list(exchanges(frame, self.blocks, self.order, kinds, self.known))
                random.shuffle(moves)
                if not any(self._step(x, random.expovariate(1)) for x in moves * 3):
                    break
                idle = 0 if self.count < best[0] else idle + 1
                best = min(best, (self.count, len(self.done)))
        if len(self.done) > best[1]:
            while len(self.done) > best[1]:
                self._undo()
            self._measure()
        return bool(self.done)
