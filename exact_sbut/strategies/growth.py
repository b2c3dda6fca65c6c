"""Growing a blueprint one block at a time, and hiding it.

Every choice is simplest at its first value, so a case shrinks to few and small blocks, with few links, in the
planted basis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, repeat
from typing import NamedTuple

from hypothesis import strategies as st

from exact_sbut.strategies.arguments import FIELDS
from exact_sbut.strategies.arrays import as_sympy
from exact_sbut.strategies.atoms import (
    NUMBER_FIELDS,
    RATIONALS,
    Atom,
    field_atom,
    pauli_atom,
    quaternion_atom,
)
from exact_sbut.strategies.bases import basis_tapes, orthogonal_pair, unimodular_pair
from exact_sbut.strategies.blueprint import Blueprint
from exact_sbut.strategies.cases import PlantedSet
from exact_sbut.strategies.hub import Hub
from exact_sbut.strategies.tapes import Item, Tape, long_lists, size_limits, tapes

# Most widths are small, so that a few rows leave room for a hierarchy.
WIDTHS = (1, 1, 1, 1, 1, 1, 1, 2, 2, 3)
SHARES = 24


@dataclass(frozen=True)
class Recipe:
    """The moves that a step may make, simplest first and repeated for weight.

    A move is a kind of new atom, or reuses one: "repeat" adds a copy with no link to the original, "glue"
    adds one that cannot be split from it, and "copy" repeats the open group. The ``opening`` comes first.
    Around a hub, "rational" and "repeat" are on its low side, and "driven" and "driving" on its high one.
    """

    moves: tuple[str, ...]
    opening: tuple[str, ...] = ()
    joining: str = "links"
    single: bool = False
    symmetric: bool = False
    smallest: int = 1
    counted: bool = True


class Step(NamedTuple):
    """The choices for one block. The first three are shares of the options, as on a tape."""

    move: int
    variant: int
    width: int
    entries: Tape
    links: Tape


SIMPLEST = Step(0, 0, 0, Tape(bytes(1)), Tape(bytes(1)))


@st.composite
def grown(draw: st.DrawFn, recipes: list[Recipe], min_size: int, max_size: int) -> PlantedSet:
    recipe, count = draw(st.sampled_from(recipes)), draw(st.sampled_from([2, 2, 3]))
    kind = Hub if recipe.joining == "hub" else Blueprint
    blueprint, drawn = kind(1 if recipe.single else count, tangled=not recipe.counted), draw(_steps(max_size))
    limit = max(recipe.smallest, draw(size_limits(min_size, max_size)))
    for k, step in enumerate(chain(drawn, repeat(SIMPLEST))):
        room, opening = limit - blueprint.size, recipe.opening[k:]
        if not room or (k >= len(drawn) and not opening and blueprint.size >= min_size):
            break
        # A block of the opening leaves room for the copies that the rest of the opening makes.
        move = opening[0] if opening else _share(step.move, recipe.moves)
        _make(blueprint, recipe, move, step, room // max(1, len(opening)))
    return _hidden(blueprint, draw(basis_tapes(3)), draw(basis_tapes(max_size)), recipe.symmetric)


@st.composite
def chosen(draw: st.DrawFn, sizes: list[int], links: set[tuple[int, int]] | None) -> PlantedSet:
    blueprint = Blueprint(2)
    for j, size in enumerate(sizes):
        entries, joins = draw(tapes(size * size + size + 2)), draw(tapes(size * blueprint.size + 3 * j + 1))
        blueprint.add(entries, field_atom(entries, RATIONALS, size, blueprint.size, False))
        for i in range(j):
            if joins.flag() if links is None else (i, j) in links:
                blueprint.link(joins, i)
    return _hidden(blueprint, draw(basis_tapes(2)), draw(basis_tapes(blueprint.size)), False)


@cache
def _steps(max_size: int) -> st.SearchStrategy[list[Step]]:
    share = st.sampled_from(range(SHARES))
    step = st.builds(Step, share, share, share, tapes(2 * max_size + 1), tapes(4 * max_size + 1))
    return long_lists(step, max_size)


def _share(share: int, options: Sequence[Item]) -> Item:
    return options[share * len(options) // SHARES]


def _hidden(blueprint: Blueprint, mixing: Tape, hiding: Tape, symmetric: bool) -> PlantedSet:
    """Recombine the matrices and change the basis. Neither alters the invariant subspaces or the links."""
    planted, (weights, _) = blueprint.matrices(), unimodular_pair(mixing, blueprint.count)
    basis, inverse = (orthogonal_pair if symmetric else unimodular_pair)(hiding, blueprint.size)
    mixed = [sum(weight * matrix for weight, matrix in zip(row, planted)) for row in weights]
    return PlantedSet(
        matrices=tuple(as_sympy(basis @ matrix @ inverse) for matrix in mixed),
        basis=as_sympy(basis),
        answers=tuple(map(blueprint.answer, FIELDS)),
        jordan_chains=blueprint.jordan_chains() if blueprint.count == 1 else None,
    )


def _make(blueprint: Blueprint, recipe: Recipe, move: str, step: Step, room: int) -> None:
    """A move that does not fit adds a rational atom, so no draw is ever rejected."""
    if isinstance(blueprint, Hub):
        copies = [hub for hub in blueprint.atoms[:1] if move in ("repeat", "driving") and hub.size <= room]
        atom = copies[0] if copies else _new_atom(blueprint, recipe, move, step, room)
        blueprint.join(step.links, atom, high=move in ("driven", "driving"))
        return
    if move == "copy" and 0 < sum(atom.size for atom in blueprint.group) <= room:
        blueprint.copy_group()
        return
    earlier = {"repeat": blueprint.atoms, "glue": blueprint.group}.get(move, [])
    fitting = [atom for atom in reversed(earlier) if atom.size <= room]
    atom = _share(step.variant, fitting) if fitting else _new_atom(blueprint, recipe, move, step, room)
    blueprint.add(step.entries, atom, glued=move == "glue")
    if recipe.joining == "tangle":
        blueprint.tangle(step.links)
    elif recipe.joining == "links":
        for row in [row for row in reversed(blueprint.linkable()) if step.links.flag()]:
            blueprint.link(step.links, row)


def _new_atom(blueprint: Blueprint, recipe: Recipe, kind: str, step: Step, room: int) -> Atom:
    # Earlier atoms took shifts below the current size, because no atom is wider than it is large.
    shift, field = blueprint.size, RATIONALS
    if kind == "quaternion" and room >= 4:
        return quaternion_atom(step.entries, shift)
    if kind == "pauli" and room >= 4:
        blueprint.count = 3
        return pauli_atom(shift)
    if kind == "algebraic" and room >= 2:
        fields = [f for f in NUMBER_FIELDS if f.is_symmetric or not recipe.symmetric]
        # Links between atoms over one field are the subtle ones, so the last field used is likelier.
        fields += [atom.field for atom in blueprint.group if atom.field and atom.field.degree > 1][-1:] * 5
        field = _share(step.variant, [f for f in fields if f.degree <= room])
    most = 1 if recipe.single else room // field.degree
    width = min(most, _share(step.width, [*WIDTHS, max(3, most // 2), max(3, most)]))
    return field_atom(step.entries, field, width, shift, recipe.symmetric)
