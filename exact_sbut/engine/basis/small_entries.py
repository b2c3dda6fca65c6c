"""A basis fit to print: the sparsest and smallest vectors that leave every zero block zero."""

from collections.abc import Sequence

from flint import fmpq

from exact_sbut.algebra import matrices as mat
from exact_sbut.algebra.lattices import short_basis
from exact_sbut.algebra.matrices import Matrix
from exact_sbut.algebra.sparse import support, to_dense
from exact_sbut.engine.blocks.spinning import remainder
from exact_sbut.engine.frame import Block, Frame, span
from exact_sbut.engine.work import Work

# Lattice reduction is worth its time up to this many vectors, places and bits.
MAX_VECTORS = 48
MAX_PLACES = 150
MAX_BITS = 600
# Vectors with more bits than this in all are too large to make another one smaller.
MAX_LENT_BITS = 30_000
# In a frame larger than this, vectors of zeros and signs are left alone, and no block borrows from another.
LARGE = 200


def smallest_leaders(
    vectors: Matrix, known: int, labels: Sequence[int], scalars: Matrix, degree: int
) -> Matrix:
    """Combinations of the rows, as coefficients, that give small primitive integer vectors.

    Together with the first ``known`` rows they span all the rows over the field that ``scalars`` generates.
    """
    size, width = vectors.nrows(), vectors.ncols()
    backwards, own = range(width - 1, -1, -1), mat.take(vectors, range(known, size))
    found = []
    for places in (range(width), backwards):
        lower = [mat.echelon(mat.take(vectors, range(known), places))] if known else []
        found.append(mat.take(mat.echelon(remainder(mat.take(own, None, places), lower))[0], None, places))
    if mat.height(whole := mat.echelon(vectors)[0]) < MAX_BITS:
        found.append(short_basis(whole))
    rows = mat.primitive_rows(mat.stack([*found, own])).tolist()
    rows.sort(key=lambda row: sum(x.height_bits() + 1 for x in row if x))
    pivots = mat.echelon(vectors)[1]
    coefficients = (
        mat.take(mat.from_rows(own, rows, width), None, pivots) * mat.take(vectors, None, pivots).inv()
    )
    pure = [row for row in coefficients.tolist() if len({a for a, x in zip(labels, row) if x}) == 1]
    chosen = mat.extend_basis(
        mat.unit_vectors(size, range(known)), mat.from_rows(own, pure, size), scalars, degree
    )
    leaders = mat.take(chosen, range(0, size - known, degree))
    keys = [[(at, x) for at, x in enumerate(row) if x] for row in (leaders * vectors).tolist()]
    return mat.take(leaders, sorted(range(len(keys)), key=keys.__getitem__))


def tidy(frame: Frame, blocks: Sequence[Block], work: Work) -> None:
    large = len(frame.basis) > LARGE * frame.degree
    for block in blocks:
        vectors = [frame.basis[j] for j in block.indices]
        if block.pinned or len(vectors) > MAX_VECTORS:
            continue
        if all((large or len(v) == 1) and all(abs(x) == 1 for x in v.values()) for v in vectors):
            continue
        if max(map(len, vectors)) > MAX_PLACES:
            continue
        work.tick()
        lenders = [] if large else span(_lenders(frame, block))
        heights = (x.height_bits() for j in lenders for x in frame.basis[j].values())
        if len(lenders) + len(vectors) > MAX_VECTORS or sum(heights) > MAX_LENT_BITS:
            lenders = []
        if block.degree == 1 or lenders:
            _reduce(frame, block, lenders)


def _lenders(frame: Frame, block: Block) -> list[Block]:
    """The blocks whose vectors can be added to this one's, in any amounts, without making a new link."""
    driven = frame.driven(block)
    if not driven or len(driven) > MAX_VECTORS:
        return []
    drivers = {other: frame.driven(other) for other in frame.drivers(block)}
    return [
        lower
        for lower in driven
        if all(lower in reached and 1 in (other.degree, lower.degree) for other, reached in drivers.items())
        and all(
            other in driven and 1 in (other.degree, block.degree) for other in (lower, *frame.driven(lower))
        )
    ]


def _reduce(frame: Frame, block: Block, lenders: list[int]) -> None:
    indices, known, d = lenders + block.indices, len(lenders), frame.degree
    places = support(frame.basis[j] for j in indices)
    if len(places) > MAX_PLACES or len(indices) == 1:
        return
    vectors, scalars = to_dense([frame.basis[j] for j in indices], places), frame.scalars(len(indices))
    leaders = smallest_leaders(vectors, known, [frame.labels[j] for j in indices], scalars, d)
    rows = mat.orbits(leaders, scalars, d)
    frame.rebase(block, mat.take(rows, None, range(known, len(indices))))
    frame.shear(
        {(i, j): x for j, row in zip(block.indices, rows.tolist()) for i, x in zip(lenders, row) if x}
    )


def make_primitive(frame: Frame, run: Sequence[int]) -> None:
    """Scale these vectors by one number, so that their leaders are coprime integers and start positive."""
    entries = [x for j in run[:: frame.degree] for _, x in sorted(frame.basis[j].items())]
    if (factor := fmpq(entries[0]) ** -1 if len(entries) == 1 else mat.primitive_scale(entries)) != 1:
        for j in run:
            frame.scale(j, factor)
