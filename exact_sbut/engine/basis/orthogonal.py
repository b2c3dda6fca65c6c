"""Orthogonal columns for real symmetric matrices, whose orthogonal complements are invariant too."""

from collections.abc import Sequence

from flint import fmpq_mat

from exact_sbut.algebra.matrices import Matrix, kernel, orbits, primitive_rows, stack, take, unit
from exact_sbut.algebra.sparse import to_dense
from exact_sbut.engine.basis.conjugates import field_generator
from exact_sbut.engine.blocks import endomorphisms as ring
from exact_sbut.engine.frame import Block, Frame, span
from exact_sbut.engine.work import Work
from exact_sbut.errors import UndecidedError


def orthogonalize(frame: Frame, blocks: Sequence[Block], work: Work) -> None:
    """Gram and Schmidt's process, between blocks and then inside each. There must be no links."""
    size, d = len(frame.basis), frame.degree
    # Subspaces over K are orthogonal exactly when they are so for the trace of the inner product.
    product = fmpq_mat(size, size)
    for i in range(size):
        for b in range(d):
            product[i, i - i % d + b] = ring.trace(frame.gamma ** (i % d + b))

    def vectors(indices: list[int]) -> Matrix:
        return to_dense([frame.basis[j] for j in indices], range(size))

    for position, block in enumerate(blocks):
        work.tick()
        dual = product * vectors(block.indices).transpose()
        earlier = span(other for other in blocks[:position] if vectors(other.indices) * dual)
        if earlier:
            rows = vectors(earlier)
            amounts = (rows * product * rows.transpose()).solve(rows * dual).tolist()
            frame.shear(
                {(i, j): -x for i, row in zip(earlier, amounts) for j, x in zip(block.indices, row) if x}
            )
        rows = vectors(block.indices)
        _inside(frame, block, rows * product * rows.transpose(), work)


def _inside(frame: Frame, block: Block, gram: Matrix, work: Work) -> None:
    size, step = len(block.indices), block.degree * frame.degree
    if block.degree > 1:
        _make_normal(frame, block, gram, work)
    scalars = field_generator(frame, block) if block.degree > 1 else frame.scalars(size)
    leaders = take(unit(size), [0])
    while leaders.nrows() * step < size:
        work.tick()
        rest = kernel(orbits(leaders, scalars, step) * gram)
        leaders = stack([leaders, primitive_rows(take(rest, [0]))])
    if block.degree > 1:
        leaders = orbits(leaders, block.theta, block.degree)
    frame.rebase(block, orbits(leaders, frame.scalars(size), frame.degree))


def _make_normal(frame: Frame, block: Block, gram: Matrix, work: Work) -> None:
    """Conjugate blocks are orthogonal if theta commutes with its adjoint."""
    size, scalars = len(block.indices), frame.scalars(len(block.indices))

    def adjoint(x: Matrix) -> Matrix:
        return gram.solve(x.transpose() * gram)

    if block.theta * adjoint(block.theta) == adjoint(block.theta) * block.theta:
        return
    algebra = ring.small_endomorphisms(frame.module(block.indices), work) or [unit(size)]
    real = ring.real_roots(ring.field_polynomial(field_generator(frame, block))[0])
    central = [z - adjoint(z) for z in ring.centre(algebra)]
    for y in ring.elements(algebra, work, 200):
        for x in (y + adjoint(y), y - adjoint(y), *(y + adjoint(y) + z for z in central)):
            if ring.degree_with(x, scalars, frame.degree) == block.degree * frame.degree:
                block.theta = x
                f, singular = ring.field_polynomial(field_generator(frame, block))
                if not singular and ring.real_roots(f) >= real * (work.field == "real"):
                    return
    raise UndecidedError("no orthogonal basis was found for a set of conjugate blocks")
