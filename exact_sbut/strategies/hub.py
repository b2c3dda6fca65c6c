"""Copies of one block, the hub, none of which drives another; and different blocks that share them.

A *low* copy is driven by such blocks, and a *high* one drives them. No link is in the first matrix, so its
spectral projections separate the classes, and a class reaches just those that it is linked to.

The links from a block are one matrix times vectors, which span a subspace W of the space of the copies. Any
finest form gives that space a basis, and the block has a dependency on each copy whose coordinate is not zero
on W. Every basis occurs, so the fewest dependencies is the least weight of a basis of linear forms, where a
form weighs as many as the subspaces that it does not kill. As in any matroid, a greedy choice finds that.
The high copies are dual to the low ones, and their pairs are others, so the two counts add.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import combinations

import numpy
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from exact_sbut.strategies.arrays import Array
from exact_sbut.strategies.atoms import Atom
from exact_sbut.strategies.blueprint import Blueprint, Link, descending
from exact_sbut.strategies.cases import Answer
from exact_sbut.strategies.tapes import ENTRIES, Tape

# The count looks at every subset of the blocks on one side, so further ones stay unlinked.
MAX_SHARING = 6


@dataclass
class Side:
    """The copies on one side, and the blocks that share them, each with one link that is weighted."""

    copies: list[int] = field(default_factory=list)
    shapes: dict[int, Array] = field(default_factory=dict)
    weights: dict[tuple[int, int, int], int] = field(default_factory=dict)

    def fewest_dependencies(self, count: int) -> int:
        size = len(self.copies)
        forms, total = DomainMatrix.zeros((0, size), QQ), 0
        for weight in range(len(self.shapes) + 1):
            before = forms.rank()
            for killed in combinations(self.shapes, len(self.shapes) - weight) if before < size else []:
                rows = [
                    [QQ(self.weights.get((block, copy, k), 0)) for copy in self.copies]
                    for block in killed
                    for k in range(count)
                ]
                forms = forms.vstack(DomainMatrix(rows, (len(rows), size), QQ).nullspace())
            total += weight * (forms.rank() - before)
        return total


@dataclass
class Hub(Blueprint):
    """The first atom is the hub. If ``tangled`` is set, the count of dependencies is not given."""

    low: Side = field(default_factory=Side)
    high: Side = field(default_factory=Side)

    def join(self, tape: Tape, atom: Atom, *, high: bool) -> None:
        """Append a copy of the hub or a new block to one side, and link it to what it may drive there."""
        side, last = self.high if high else self.low, len(self.atoms)
        self.atoms.append(atom)
        hub = self.atoms[0]
        if atom is hub:
            side.copies.append(last)
            pairs = [(block, last) for block in side.shapes] if high else []
        elif len(side.shapes) < MAX_SHARING:
            side.shapes[last] = tape.nonzero_matrix(atom.size, hub.size)
            pairs = [] if high else [(last, copy) for copy in side.copies]
        else:
            return
        for k in range(1, tape.pick((2, 2, self.count)) if pairs else 0):
            for block, copy in pairs:
                if weight := tape.pick((1, *ENTRIES)):
                    side.weights[block, copy, k] = weight
                    entries = side.shapes[block] * weight
                    link = (block, copy, k, entries) if high else (copy, block, k, numpy.transpose(entries))
                    self.links.append(Link(*link, False))

    def answer(self, over: str) -> Answer:
        first = [0 if atom is self.atoms[0] else i for i, atom in enumerate(self.atoms)]
        copies = Counter(first)
        number = {i: at for at, i in enumerate(copies)}
        sides = () if self.tangled else (self.low, self.high)
        return Answer(
            block_sizes=descending(atom.size for atom in self.atoms),
            dependency_count=sum(side.fewest_dependencies(self.count) for side in sides) if sides else None,
            classes=tuple((self.atoms[i].size, count) for i, count in copies.items()),
            class_dependencies=frozenset((number[first[x.row]], number[first[x.column]]) for x in self.links),
        )
