"""Submodules and homomorphisms, found by spinning vectors modulo primes and checked over the rationals.

A module is a list of square matrices. Its submodules are their common invariant subspaces.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

from flint import fmpq_mat, nmod_mat

from exact_sbut.algebra import matrices as mat
from exact_sbut.algebra.matrices import Matrix
from exact_sbut.algebra.modular import lift, primes
from exact_sbut.checker.rules import Word, evaluate, identity, modulo
from exact_sbut.engine.work import Work

# The entries that a space of homomorphisms may take to write down. Past this it is not looked for.
MAX_HOM_ENTRIES = 6_000_000


def value(word: Word, module: Sequence[Matrix]) -> Matrix:
    return evaluate(word, dict(enumerate(module)), identity(module[0]))


def draw(module: Sequence[Matrix], work: Work, products: int, bound: int = 30) -> Word:
    return work.word(list(range(len(module))), products, bound)


def reduced(module: Sequence[Matrix], p: int) -> list[Matrix]:
    return [modulo(matrix, p) for matrix in module]


def dual(module: Sequence[Matrix]) -> list[Matrix]:
    return [matrix.transpose() for matrix in module]


def random_rows(like: Matrix, count: int, width: int, work: Work) -> Matrix:
    return mat.from_rows(
        like, [[work.random.getrandbits(30) for _ in range(width)] for _ in range(count)], width
    )


def remainder(rows: Matrix, layers: Sequence[tuple[Matrix, list[int]]]) -> Matrix:
    """The rows modulo subspaces in echelon form, each of which is zero at the pivots of those before."""
    for layer, pivots in layers:
        rows = rows - mat.take(rows, None, pivots) * layer
    return rows


class Span:
    """A growing subspace, held as the projection that kills it, so that reducing rows is one product."""

    def __init__(self, like: Matrix) -> None:
        self.projection, self.rank = identity(like), 0

    def add(self, remainders: Matrix) -> Matrix:
        """Add rows that have been through the projection. Returns their echelon form."""
        layer, pivots = mat.echelon(remainders)
        if pivots:
            self.projection -= mat.take(self.projection, None, pivots) * layer
            self.rank += len(pivots)
        return layer


def spin(module: Sequence[Matrix], rows: Matrix) -> tuple[Matrix, list[int]]:
    """The least submodule that holds the rows, in echelon form."""
    span, actions, size = Span(module[0]), dual(module), rows.ncols()
    layers = [span.add(rows)]
    for layer in layers:
        for action in actions:
            if span.rank == size:
                return identity(module[0]), list(range(size))
            if (fresh := span.add(layer * action * span.projection)).nrows():
                layers.append(fresh)
    return mat.echelon(identity(module[0]) - span.projection)


def is_invariant(module: Sequence[Matrix], subspace: Matrix) -> bool:
    layers = [(subspace, mat.pivots_of(subspace, subspace.nrows()))]
    return all(mat.is_zero(remainder(subspace * matrix.transpose(), layers)) for matrix in module)


def submodule(module: Sequence[Matrix], start: Callable[[list[Matrix]], Matrix], work: Work) -> Matrix | None:
    """What some rational rows generate, if it is proper. ``start`` gives them modulo each prime."""

    def image(p: int) -> tuple[Hashable, list[Matrix]] | None:
        work.tick()
        local = reduced(module, p)
        subspace, pivots = spin(local, start(local))
        return (tuple(pivots), [subspace]) if 0 < len(pivots) < subspace.ncols() else None

    def accept(found: list[Matrix]) -> Matrix | None:
        return found[0] if is_invariant(module, found[0]) else None

    return lift(image, accept, primes(*module), patience=0)


def either_side(
    module: Sequence[Matrix], start: Callable[[list[Matrix]], Matrix], work: Work
) -> Matrix | None:
    """As `submodule`, trying the dual module too: the annihilator of a submodule there is one here."""
    found = submodule(module, start, work)
    if found is None and (found := submodule(dual(module), start, work)) is not None:
        return mat.echelon(mat.kernel(found))[0]
    return found


def with_complement(pieces: list[Matrix]) -> list[Matrix]:
    """Independent subspaces, followed by the unit vectors that complete them to a basis."""
    size = pieces[0].ncols()
    rest = sorted(set(range(size)) - set(mat.echelon(mat.stack(pieces))[1]))
    return [*pieces, mat.unit_vectors(size, rest)] if rest else pieces


def flatten(matrices: Sequence[Matrix]) -> Matrix:
    return mat.from_rows(
        matrices[0], [m.entries() for m in matrices], matrices[0].nrows() * matrices[0].ncols()
    )


def reshape(like: Matrix, entries: list[Any], width: int) -> Matrix:
    if isinstance(like, nmod_mat):
        return nmod_mat(len(entries) // width, width, entries, like.modulus())
    return fmpq_mat(len(entries) // width, width, entries)


def local_homomorphisms(source: Sequence[Matrix], target: Sequence[Matrix], work: Work) -> Matrix | None:
    """Modulo a prime, rows that hold the entries of a basis of the X with target·X = X·source.

    A homomorphism is fixed by the images of generating vectors. Each generator is taken from the kernel of a
    polynomial in a random word, so its image lies in the matching kernel, which leaves few unknowns (Parker).
    None means that there are too many all the same.
    """
    s, t, like = source[0].nrows(), target[0].nrows(), source[0]
    word = draw(source, work, 1, 2**20)
    here, there = value(word, source), value(word, target)
    basis: list[list[Any]] = []
    images: list[tuple[int, Matrix]] = []  # Each is a matrix times the unknowns from an offset on.
    unknowns, actions, span = 0, dual(source), Span(like)

    def keep(rows: Matrix) -> list[int]:
        rest = rows * span.projection
        if fresh := mat.independent_rows(rest):
            span.add(rest)
            basis.extend(mat.take(rows, fresh).tolist())
        return fresh

    left = here.charpoly()  # A multiple of the polynomial on what the generators have not reached.
    for factor, power in sorted(mat.factors(left), key=lambda pair: pair[0].degree() * pair[1]):
        if len(basis) == s or left % factor:
            continue
        seeds, room = mat.kernel(mat.polynomial_at(factor, here) ** power), None
        while keep(random_rows(like, 1, seeds.nrows(), work) * seeds):
            if room is None:
                room = mat.kernel(mat.polynomial_at(factor, there) ** power).transpose()
            work.tick()
            done = len(images)
            images.append((unknowns, room))
            unknowns += room.ncols()
            if unknowns * s * t > MAX_HOM_ENTRIES:
                return None
            while done < len(basis) < s:
                frontier, start, done = mat.from_rows(like, basis[done:], s), done, len(basis)
                for action, matrix in zip(actions, target):
                    if len(basis) < s:
                        fresh = keep(frontier * action)
                        images += [(images[start + i][0], matrix * images[start + i][1]) for i in fresh]
        if room is None:
            left = (here.transpose() * span.projection).charpoly()
    if not unknowns:
        return mat.from_rows(like, [], s * t)
    entries: list[Any] = []
    for offset, matrix in images:
        before, after = [0] * offset, [0] * (unknowns - offset - matrix.ncols())
        for row in matrix.tolist():
            entries += before + row + after
    table, inverse = reshape(like, entries, t * unknowns), mat.from_rows(like, basis, s).inv()
    solutions, stalls = identity(nmod_mat(unknowns, unknowns, like.modulus())), 0
    while stalls < 2 and solutions.nrows():
        work.tick()
        test, vector = draw(source, work, 0, 2**20), random_rows(like, 1, s, work)
        first, second = (
            reshape(like, (v * inverse * table).entries(), unknowns)
            for v in (vector, vector * value(test, source).transpose())
        )
        kept = mat.kernel((value(test, target) * first - second) * solutions.transpose())
        stalls = stalls + 1 if kept.nrows() == solutions.nrows() else 0
        solutions = kept * solutions
    columns = (solutions * reshape(like, entries, unknowns).transpose()).tolist()
    return mat.from_rows(
        like, [(inverse * reshape(like, c, t)).transpose().entries() for c in columns], s * t
    )


def homomorphisms(source: Sequence[Matrix], target: Sequence[Matrix], work: Work) -> list[Matrix] | None:
    """A basis, in echelon form, of the rational X with target·X = X·source; None if it is too large."""
    width = source[0].nrows()

    def image(p: int) -> tuple[Hashable, list[Matrix]] | None:
        rows = local_homomorphisms(reduced(source, p), reduced(target, p), work)
        if rows is None:
            return None
        rows, pivots = mat.echelon(rows)
        return tuple(pivots), [rows]

    def accept(lifted: list[Matrix]) -> list[Matrix] | None:
        found = [reshape(lifted[0], row, width) for row in lifted[0].tolist()]
        # One combination stands for all the matrices. The form that comes of it is checked in the end.
        test = draw(source, work, 0, 2**50)
        a, b = value(test, source), value(test, target)
        return found if all(b * x == x * a for x in found) else None

    return lift(image, accept, primes(*source, *target), patience=1)
