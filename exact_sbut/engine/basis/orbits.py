"""From a frame to a form: each block that splits over a larger field becomes an orbit of conjugate blocks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Literal, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_poly

from exact_sbut.algebra.conics import square_part
from exact_sbut.algebra.graphs import sorted_order
from exact_sbut.algebra.matrices import Matrix, extend_basis, from_rows, orbits, take, unit, unit_vectors
from exact_sbut.algebra.numbers import ORIGIN, isolate
from exact_sbut.algebra.sparse import ONE, support, to_dense
from exact_sbut.checker import form as forms
from exact_sbut.checker.dependencies import summands
from exact_sbut.checker.form import Form, Orbit, Sparse
from exact_sbut.checker.roots import Box, Extension
from exact_sbut.checker.rules import apply
from exact_sbut.engine.basis.small_entries import MAX_PLACES, MAX_VECTORS, make_primitive, smallest_leaders
from exact_sbut.engine.blocks.endomorphisms import degree_with
from exact_sbut.engine.blocks.jordan import minimal_polynomial
from exact_sbut.engine.frame import Block, Frame
from exact_sbut.engine.problem import Problem
from exact_sbut.engine.work import Work

# Past this degree the columns of an adjugate are as small as anything that reduction finds quickly.
MAX_REDUCED_DEGREE = 12
Style: TypeAlias = Literal["small", "kept", "jordan"]


def in_order(frame: Frame, blocks: Sequence[Block]) -> list[Block]:
    """The triangular order that puts pinned blocks first, and otherwise follows the user's coordinates."""

    def key(block: Block) -> tuple[object, ...]:
        first = sorted(frame.basis[block.indices[0]].items())
        return not block.pinned, min(min(frame.basis[j]) for j in block.indices), first

    return sorted_order(frame.graph(blocks), key)


def field_generator(frame: Frame, block: Block) -> Matrix:
    """One matrix that generates K[theta] over the rationals."""
    scalars = frame.scalars(len(block.indices))
    candidates = (block.theta + scalars * k for k in count())
    wanted = block.degree * frame.degree
    return next(x for x in candidates if orbits(unit_vectors(x.nrows(), [0]), x, wanted).rank() == wanted)


def _plain_theta(frame: Frame, block: Block) -> Matrix:
    """A generator of the same field that users will know: one of their own matrices, or a square root."""
    size, d, theta = len(block.indices), frame.degree, block.theta
    scalars = frame.scalars(size)
    if size == block.degree * d:
        own = (x for k, x in frame.cell(block.indices, block.indices).items() if k >= 0)
        theta = next((x for x in own if x == theta or degree_with(x, scalars, d) == size), theta)
    if block.degree == 2:
        theta = theta + apply(minimal_polynomial(frame, theta, 2)[d:], scalars, unit(size)) / 2
        square = fmpq_poly(list(minimal_polynomial(frame, theta, 2)))
        theta = theta * fmpq(square.denom(), square_part(int(square.numer().content() * square.denom())))
    return theta


def _conjugate_basis(frame: Frame, block: Block, keep: bool) -> tuple[fmpq, ...]:
    """Take as the block's basis the coefficients of (f(θ) - f(x)) / (θ - x) · v, for a few vectors v.

    At a root of f that polynomial is an eigenvector of theta. Returns f.
    """
    size, d, r = len(block.indices), frame.degree, block.degree
    block.theta = theta = _plain_theta(frame, block)
    scalars, polynomial = frame.scalars(size), minimal_polynomial(frame, theta, r)

    def coefficients(leaders: Matrix) -> list[Matrix]:
        columns = [leaders.transpose()]
        for j in range(r - 1, 0, -1):
            columns.append(theta * columns[-1] + apply(polynomial[j * d : j * d + d], scalars, columns[0]))
        return [x.transpose() for x in reversed(columns)]

    places = support(frame.basis[j] for j in block.indices)
    if keep:
        leaders = unit_vectors(size, range(0, size, r * d))
    elif r * d <= MAX_REDUCED_DEGREE and size <= MAX_VECTORS and len(places) <= MAX_PLACES:
        basis = to_dense([frame.basis[j] for j in block.indices], places)
        layers = [(x * basis).tolist() for x in coefficients(unit(size))]
        order = sorted(
            ((j, c) for j in range(r) for c in range(len(places))), key=lambda p: (places[p[1]] // d, p)
        )
        vectors = fmpq_mat([[layers[j][m][c] for j, c in order] for m in range(size)])
        labels = [frame.labels[j] for j in block.indices]
        leaders = smallest_leaders(vectors, 0, labels, field_generator(frame, block), r * d)
    elif size == r * d:
        leaders = unit_vectors(size, [0])
    else:
        rows = extend_basis(from_rows(theta, [], size), unit(size), field_generator(frame, block), r * d)
        leaders = take(rows, range(0, size, r * d))
    columns = [x.tolist() for x in coefficients(leaders)]
    rows = from_rows(theta, [columns[j][u] for u in range(leaders.nrows()) for j in range(r)], size)
    frame.change_basis(block.indices, orbits(rows, scalars, d))
    return polynomial


def write_form(
    problem: Problem, frame: Frame, blocks: Sequence[Block], work: Work, style: Style = "small"
) -> Form:
    """The form whose orbits are these blocks, which come in triangular order.

    The style is "small" for the smallest vectors, "kept" to keep the span of each run over its field, or
    "jordan" to scale Jordan chains so that their links are 1. Matrices that the frame lacks show its labels.
    """
    work.stage("writing the basis")
    d, base = frame.degree, problem.field.lower
    rational: tuple[Extension, tuple[Box, ...]] = Extension(base, (fmpq(0),) * d), (ORIGIN,)
    known: dict[str, tuple[Extension, tuple[Box, ...]]] = {}
    found = []
    for block in blocks:
        ring, roots = rational
        if block.degree > 1:
            work.tick()
            polynomial = _conjugate_basis(frame, block, style == "kept")
            if (key := repr(polynomial)) not in known:
                ring = Extension(base, polynomial)
                known[key] = ring, isolate(problem.field.generator, ring)
            ring, roots = known[key]
        step = block.degree * d
        for start in range(0, 0 if block.pinned else len(block.indices), step):
            make_primitive(frame, block.indices[start : start + step])
        found.append(Orbit(len(block.indices) // step, ring, roots))
    if style == "jordan":
        for upper in reversed(blocks):
            for lower in frame.driven(upper):
                frame.change_basis(lower.indices, frame.cell(lower.indices, upper.indices)[0].transpose())
    basis, matrices = _stored(problem, frame, blocks)
    parts = tuple(part for o, orbit in enumerate(found) for part in _blocks(o, orbit, work.field))
    box = problem.field.generator.box
    form = Form(problem.size, work.field, base, box, problem.matrices, basis, matrices, tuple(found), parts)
    return _by_summands(form, sum(block.pinned for block in blocks))


def _stored(problem: Problem, frame: Frame, blocks: Sequence[Block]) -> tuple[Sparse, tuple[Sparse, ...]]:
    d = frame.degree
    place = [0] * len(frame.basis)
    for position, j in enumerate(j for block in blocks for j in block.indices):
        place[j] = position
    basis: Sparse = {}
    matrices: list[Sparse] = [{} for _ in problem.matrices]
    for j in (j for block in blocks for j in block.indices[::d]):
        c = place[j] // d
        basis.update({(i, c): x for i, x in frame.basis[j].items()})
        for k, column in frame.columns[j].items():
            if k >= 0:
                matrices[k].update({(place[i], c): x for i, x in column.items()})
        if frame.labels[j]:
            matrices[frame.labels[j]][place[j], c] = ONE
    return basis, tuple(matrices)


def _blocks(o: int, orbit: Orbit, field: str) -> list[forms.Block]:
    if field != "real" or len(orbit.roots) == 1:
        return [forms.Block(o, (a,)) for a in range(len(orbit.roots))]
    real = sum(box.im == 0 for box in orbit.roots)
    pairs = [forms.Block(o, (a, a + 1)) for a in range(real, len(orbit.roots), 2)]
    return [forms.Block(o, (a,)) for a in range(real)] + pairs


def _by_summands(form: Form, pinned: int) -> Form:
    """Bring the blocks of each summand together, after the pinned ones."""
    groups = sorted(summands(len(form.blocks), form.links))
    order = [*range(pinned), *(i for group in groups for i in group if i >= pinned)]
    if order == sorted(order):
        return form
    moved = replace(form, blocks=tuple(form.blocks[i] for i in order))
    vars(moved).update({key: vars(form)[key] for key in ("cells", "_isolated") if key in vars(form)})
    return moved
