"""A form cut into direct summands over K, and its classes gathered into types. See proofs/classes.md."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from exact_sbut.checker.classes import numbered
from exact_sbut.checker.dependencies import summands
from exact_sbut.checker.form import Block, Form, Pair, Sparse, over_rationals
from exact_sbut.checker.rules import require
from exact_sbut.checker.sparse import Columns, Echelon, Vector, by_column, image

GAMMA = -2  # In the words on a component, this matrix is multiplication by γ.


class Components:
    """A *component* is a set of orbits that nonzero cells join, and is named by its first orbit.

    A *type* is a set of orbits that classes join. A *clan* is a set of orbits that cells and classes join.
    """

    def __init__(self, form: Form, classes: tuple[int, ...]) -> None:
        self.form, self.classes, count = form, classes, len(form.orbits)
        self.blocks: list[list[int]] = [[] for _ in range(count)]
        first: dict[int, int] = {}
        for i, block in enumerate(form.blocks):
            self.blocks[block.orbit].append(i)
        alike = [(first.setdefault(c, block.orbit), block.orbit) for c, block in zip(classes, form.blocks)]
        self.driven: dict[int, list[int]] = defaultdict(list)
        for left, right in form.cells:
            self.driven[right].append(left)
        self.type_of = numbered(count, alike)
        self.orbits = {group[0]: group for group in summands(count, form.cells)}
        self.clans = {group[0]: group for group in summands(count, [*form.cells, *alike])}

    def alone(self, orbits: list[int]) -> tuple[Form, list[int]]:
        """The form of some whole components, without its zero matrices; and the type of each orbit."""
        form, d = self.form, len(self.form.base)
        place, start, size = {o: at for at, o in enumerate(orbits)}, {}, 0
        for o in orbits:
            start[o], size = size, size + form.starts[o + 1] - form.starts[o]
        matrices: dict[int, Sparse] = defaultdict(dict)
        for right in orbits:
            for left in self.driven[right]:
                require(left <= right, "the orbits are not in triangular order")
                for k, part in form.cells[left, right].items():
                    top, side = start[left] * d, start[right]
                    matrices[k].update({(top + slot, side + column): x for (slot, column), x in part.items()})
        blocks = tuple(Block(place[o], form.blocks[i].roots) for o in orbits for i in self.blocks[o])
        forms, own = tuple(matrices[k] for k in sorted(matrices)), tuple(form.orbits[o] for o in orbits)
        alone = replace(form, size=size, matrices=(), basis={}, forms=forms, orbits=own, blocks=blocks)
        return alone, [self.type_of[o] for o in orbits]


def generators(form: Form) -> dict[int, Sparse]:
    """Rational matrices that generate the algebra over K: the forms, and γ."""
    d, matrices = len(form.base), dict(enumerate(form.forms))
    if d > 1:
        matrices[GAMMA] = {(row * d + 1, row): fmpq(1) for row in range(form.size)}
    return {k: over_rationals(matrix, form.base) for k, matrix in matrices.items()}


def coordinate_orbits(form: Form) -> list[int]:
    """The orbit of each rational coordinate."""
    return [o for o, labels in enumerate(form.slot_labels) for _ in labels]


def algebra(form: Form) -> Iterator[tuple[Pair, Sparse]]:
    """A rational basis of the algebra in echelon form, each element with the cell of its pivot.

    Cells come by their distance from the diagonal. An element is zero in all that precede its pivot's.
    """
    orbit, echelon = coordinate_orbits(form), Echelon()
    n = len(orbit)
    # A matrix is a vector with entry (i, j) at the place j·n + i, and a generator acts on each column.
    actions: list[Columns] = [by_column(matrix) for matrix in generators(form).values()]
    pending: list[Vector] = [{i * n + i: fmpq(1) for i in range(n)}]
    while pending:
        if rest := echelon.reduce(pending.pop())[0]:
            pivot = min(rest, key=lambda at: (orbit[at // n] - orbit[at % n], orbit[at % n], at))
            echelon.append(rest, pivot)
            element = {(at % n, at // n): x for at, x in rest.items()}
            yield (orbit[pivot % n], orbit[pivot // n]), element
            columns = by_column(element).items()
            for action in actions:
                pending.append({j * n + i: x for j, v in columns for i, x in image(action, v).items()})
