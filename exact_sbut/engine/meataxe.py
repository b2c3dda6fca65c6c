"""Splitting a rational module, or finding the field over which it splits (after Parker, Holt and Rees, Steel)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, islice
from math import prod

from flint import nmod_poly

from exact_sbut.algebra.matrices import (
    Matrix,
    Polynomial,
    echelon,
    factors,
    from_rows,
    kernel,
    polynomial_at,
    primitive_rows,
    restrict,
    stack,
    take,
    unit,
)
from exact_sbut.algebra.modular import primes
from exact_sbut.checker.finest import eigenspace
from exact_sbut.checker.rules import Word, modulo
from exact_sbut.engine import endomorphisms as ring
from exact_sbut.engine.quaternions import quaternion_bases
from exact_sbut.engine.simplicity import norton_proof
from exact_sbut.engine.spectral import spectral_pieces
from exact_sbut.engine.spinning import (
    MAX_HOM_ENTRIES,
    draw,
    either_side,
    flatten,
    homomorphisms,
    random_rows,
    reduced,
    reshape,
    spin,
    submodule,
    value,
    with_complement,
)
from exact_sbut.engine.work import Work

ROUNDS = 4


@dataclass(frozen=True)
class Simple:
    """No rational submodule was found. ``theta`` generates the splitting field, of this degree over K."""

    theta: Matrix | None = None
    degree: int = 1


def split(module: list[Matrix], degree: int, work: Work) -> list[Matrix] | Simple:
    """Subspaces in echelon form whose partial sums are invariant; or the news that there are none.

    If K has a degree above 1, the first matrix is its generator.
    """
    for attempt in range(ROUNDS):
        word = draw(module, work, attempt**2, 30 * 8**attempt)
        spectrum, pieces = spectral_pieces(module, word, None, work)
        if pieces or spectrum.is_absolutely_simple:
            return pieces or Simple()
        multiplicities = sorted({m for _, m in spectrum.parts})
        if multiplicities == [1] and len(spectrum.groups) == 1 and degree == 1 and attempt == 0:
            continue  # The module is simple, and the next word will probably show it absolutely so.
        if multiplicities != [1]:
            for m in multiplicities:
                if found := either_side(module, partial(_repeated, word, m), work):
                    return with_complement([found])
        parts = factors(value(word, module).charpoly())
        if len(parts) > 1:
            if pieces := spectral_pieces(module, word, parts, work)[1]:
                return pieces
            for f, _ in parts:
                if found := either_side(module, partial(_null_vectors, word, f), work):
                    return with_complement([found])
        # With a factor that is not repeated, those spins were Norton's test, and the module is simple.
        simple = any(m == 1 for _, m in parts)
        if simple or attempt:
            outcome = _by_endomorphisms(module, degree, work) if simple else _copies(module, degree, work)
            if outcome is not None:
                return outcome
    return Simple()


def _repeated(word: Word, multiplicity: int, local: list[Matrix]) -> Matrix:
    """The eigenvectors whose eigenvalues have this multiplicity: a rational subspace, found without factoring."""
    element = value(word, local)
    parts = [f for f, m in element.charpoly().factor_squarefree()[1] if m == multiplicity]
    return kernel(polynomial_at(prod(parts, start=nmod_poly([1], element.modulus())), element))


def _null_vectors(word: Word, f: Polynomial, local: list[Matrix]) -> Matrix:
    return kernel(polynomial_at(nmod_poly(f.numer(), local[0].modulus()), value(word, local)))


def _copies(module: list[Matrix], degree: int, work: Work) -> list[Matrix] | Simple | None:
    """Every eigenvalue is repeated alike, as on several copies of one simple module."""
    found = _special_submodule(module, work)
    if found is None:
        return _by_endomorphisms(module, degree, work)
    part = [restrict(matrix, *echelon(found)) for matrix in module]
    while isinstance(smaller := split(part, degree, work), list):
        found = echelon(smaller[0] * found)[0]
        part = [restrict(matrix, *echelon(found)) for matrix in module]
    pieces = [found]
    for embedding in ring.shortened(homomorphisms(part, module, work) or [found.transpose()]):
        if stack([*pieces, embedding.transpose()]).rank() == (len(pieces) + 1) * found.nrows():
            pieces.append(echelon(embedding.transpose())[0])
    return with_complement(pieces)


def _special_submodule(module: list[Matrix], work: Work) -> Matrix | None:
    """A generic vector generates many copies. Short vectors, and eigenvectors of short words, generate fewer."""
    local = reduced(module, next(primes(*module)))
    size = module[0].nrows()

    def best(starts: list[Callable[[list[Matrix]], Matrix]]) -> Matrix | None:
        ranks = [(len(spin(local, start(local))[1]), position) for position, start in enumerate(starts)]
        rank, position = min(ranks, default=(size, 0))
        return submodule(module, starts[position], work) if 0 < rank < size else None

    def rows_of(basis: Matrix) -> list[Callable[[list[Matrix]], Matrix]]:
        chosen = sorted({0, 1, size // 2, size - 1})
        return [partial(lambda row, at: modulo(row, at[0].modulus()), take(basis, [i])) for i in chosen]

    return (
        best(rows_of(unit(size)))
        or best(list(islice(_eigenvectors(local), 8)))
        or best(rows_of(primitive_rows(ring.balanced_basis(module, work))))
    )


def _eigenvectors(local: list[Matrix]) -> Iterator[Callable[[list[Matrix]], Matrix]]:
    """Null vectors of short words, for the small rational eigenvalues that they show modulo the prime."""
    keys, p = range(len(local)), local[0].modulus()
    words: list[Word] = [[[[k, 1]]] for k in keys]
    for a, b in islice(combinations(keys, 2), 6):
        words += [[[[a, 1], [b, 1]]], [[[a, 1], [b, -1]]], [[[a, 1]], [[b, 1]], []]]
    found = []
    for word in words:
        for root, multiplicity in value(word, local).charpoly().roots():
            if abs(eigenvalue := (int(root) + p // 2) % p - p // 2) < 2**30:
                found.append((multiplicity, [*word[:-1], [*word[-1], [-1, -eigenvalue]]]))
    for _, word in sorted(found):
        yield partial(lambda w, at: take(kernel(value(w, at)), [0]), word)


def _by_endomorphisms(module: list[Matrix], degree: int, work: Work) -> list[Matrix] | Simple | None:
    size = module[0].nrows()
    scalars = module[0] if degree > 1 else unit(size) * 0
    if all(a * b == b * a for a, b in combinations(module, 2)):
        for x in ring.elements(module[degree > 1 :] or module, work, 10):
            if (outcome := _field_of(x, scalars, degree)) and outcome[0].degree() == size:
                return Simple(x, size // degree)
    algebra = ring.small_endomorphisms(module, work)
    if not algebra:
        return None
    nilpotents = ring.combinations_of(algebra, kernel(ring.trace_form(algebra)))
    if nilpotents:
        return with_complement([echelon(kernel(nilpotents[0]))[0]])
    wanted, real = ring.largest_field(algebra)
    for quaternions in islice(quaternion_bases(algebra, work), 6):
        if singular := quaternions.zero_divisor():
            return with_complement([echelon(kernel(singular))[0]])
    chosen = None
    for tried, x in enumerate(ring.elements(algebra, work, 2000)):
        work.tick()
        f, rows = _field_of(x, scalars, degree) or (None, None)
        if rows:
            return with_complement([echelon(rows)[0]])
        if not chosen and f and f.degree() == wanted and (work.field != "real" or ring.real_roots(f) == real):
            chosen = x, f
        # A commutative algebra that one element generates as a field has no zero divisors to look for.
        if chosen and (wanted == len(algebra) or tried > 40 * len(algebra)):
            break
    if chosen and _splits_fully(module, chosen[0] + scalars * SHIFT, chosen[1], work):
        return Simple(chosen[0], wanted // degree)
    radical = submodule(module, partial(_radical, work), work)
    return radical and with_complement([radical])


# x + SHIFT·γ nearly always generates K[x]. An x for which it does not is passed over.
SHIFT = 7


def _field_of(x: Matrix, scalars: Matrix, degree: int) -> tuple[Polynomial, Matrix | None] | None:
    f, rows = ring.field_polynomial(x + scalars * SHIFT)
    return (f, rows) if rows or degree == 1 or ring.degree_with(x, scalars, degree) == f.degree() else None


def _splits_fully(module: list[Matrix], theta: Matrix, f: Polynomial, work: Work) -> bool:
    """Whether the module acts absolutely simply on an eigenspace of theta."""
    if f.degree() == theta.nrows():
        return True
    for p in primes(theta, *module):
        for root, _ in nmod_poly(f.numer(), p).roots():
            local = eigenspace(dict(enumerate(reduced(module, p))), modulo(theta, p), root)
            return norton_proof(local, work) is not None
    raise AssertionError("unreachable")


def _radical(work: Work, local: Sequence[Matrix]) -> Matrix:
    """The last resort: images of the radical, which is the kernel of the trace form on the whole algebra."""
    size, like = local[0].nrows(), local[0]
    sample = [value(draw(local, work, 0, 2**30), local)]
    while len(sample) * size * size < MAX_HOM_ENTRIES and flatten(sample).rank() == len(sample):
        work.tick()
        for _ in range(len(sample)):
            step = value([[*draw(local, work, 0, 2**30)[0], [-1, work.random.getrandbits(30)]]], local)
            sample.append(sample[-1] * step + work.random.choice(sample))
    null = kernel(ring.trace_form(sample))
    elements = random_rows(like, size, null.nrows(), work) * null * flatten(sample)
    columns = [row for x in elements.tolist() for row in reshape(like, x, size).transpose().tolist()]
    return from_rows(like, columns, size)
