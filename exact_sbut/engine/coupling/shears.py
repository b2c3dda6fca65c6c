"""Adding vectors of one block to those of another, with the amounts as unknowns of linear equations."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TypeAlias

from flint import fmpq

from exact_sbut.algebra.sparse import CONSTANT, ONE
from exact_sbut.checker.form import Pair
from exact_sbut.checker.sparse import Vector
from exact_sbut.engine.frame import Block, Frame

# What one unknown does: for each entry (i, j), add that multiple of basis vector i to basis vector j.
Shear: TypeAlias = dict[Pair, fmpq]
# For each matrix, row and column, that entry as an affine function of the unknowns.
Equations: TypeAlias = dict[tuple[int, int, int], Vector]


def unknown_shears(frame: Frame, lower: Block, upper: Block) -> list[Shear]:
    """A basis of the shears that commute with γ and mix no labels."""
    d, labels = frame.degree, frame.labels
    pairs = [(i, j) for j in upper.indices[::d] for i in frame.labelled(lower).get(labels[j], ())]
    if d == 1:
        return [{pair: ONE} for pair in pairs]
    powers = [frame.gamma**a for a in range(d)]
    return [
        {(i - i % d + b, j + a): x for a in range(d) for b in range(d) if (x := powers[a][b, i % d])}
        for i, j in pairs
    ]


def _within(frame: Frame, places: Collection[int], block: Block | None) -> Iterable[int]:
    """Those of the places that the block has, if one is given. Only the shorter of the two is run through."""
    if block and len(block.indices) < len(places):
        return [i for i in block.indices if i in places]
    return [i for i in places if frame.owner[i] is block] if block else places


def effects(frame: Frame, shears: Sequence[Shear], only: tuple[Block, Block] | None = None) -> Equations:
    """The change G·X - X·G in each entry, or in one link's. Exact if no upper drives into a lower."""
    d, columns = frame.degree, frame.columns
    lower, upper = only or (None, None)

    found: Equations = defaultdict(dict)
    for unknown, shear in enumerate(shears):
        for (i, j), x in shear.items():
            terms = [
                (k, row, j, x * column[row])
                for k, column in columns[i].items()
                for row in _within(frame, column, lower)
            ]
            for user in sorted(_within(frame, frame.users[j], upper)):
                terms += [(k, i, user, -x * c[j]) for k, c in columns[user].items() if j in c]
            for k, row, c, y in terms:
                if c % d == 0:
                    equation = found[k, row, c]
                    if total := equation.pop(unknown, 0) + y:
                        equation[unknown] = total
    return found


def effort(frame: Frame, shears: Iterable[Shear]) -> int:
    """About how many terms `effects` would make."""
    return sum(
        sum(map(len, frame.columns[i].values())) + len(frame.users[j]) for shear in shears for i, j in shear
    )


def with_constants(equations: Equations, entries: Iterable[tuple[int, int, int, fmpq]]) -> list[Vector]:
    """Equations that make these entries zero, and keep the others as they are. The shortest come first."""
    found = {key: dict(equation) for key, equation in equations.items()}
    for k, row, column, x in entries:
        found.setdefault((k, row, column), {})[CONSTANT] = x
    return sorted(found.values(), key=len)


def link_entries(frame: Frame, lower: Block, upper: Block) -> list[tuple[int, int, int, fmpq]]:
    return [
        (k, i, j, column[i])
        for j in upper.indices[:: frame.degree]
        for k, column in frame.columns[j].items()
        for i in _within(frame, column, lower)
    ]


def combined(shears: Sequence[Shear], amounts: Vector) -> Shear:
    total: Shear = defaultdict(fmpq)
    for unknown, amount in amounts.items():
        for pair, x in shears[unknown].items():
            total[pair] += x * amount
    return {pair: x for pair, x in total.items() if x}
