"""Whether a basis that depends on the symbols would split a family further, from one value modulo a prime.

It gives advice and proves nothing: a block that is simple in general splits at about one point in 10⁹.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import prod
from random import Random

from flint import nmod, nmod_mat, nmod_poly

from exact_sbut.algebra.functions import FunctionField
from exact_sbut.algebra.numbers import residue
from exact_sbut.checker.form import Form
from exact_sbut.errors import InputError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.results.family import Family

NOTE = "A T that depends on the symbols splits these matrices further: use generic=True (--generic)."
MAX_WORDS = 24
MAX_PRIMES = 40


def splits_further(form: Form, family: Family) -> bool:
    large = [o for o, orbit in enumerate(form.orbits) if orbit.size > 1]
    if not large or len(family.terms) == 1:  # One matrix always has an eigenvector.
        return bool(large)
    with suppress(InputError, ZeroDivisionError):
        names = list(map(to_sympy, family.names))
        field = FunctionField([*family.symbols, *(x for _, x in family.functions), *names])
        for point in _points(field):
            if not large:
                break
            p = point[0].modulus()
            gamma = sum(
                (field(x).at(point) * residue(c, p) for x, c in zip(names, family.powers[:2][-1])),
                point[0] * 0,
            )
            values = {name: field(x).at(point) for name, x in family._factors.items()}
            for o in list(large):
                if (matrices := _block(form, family, o, gamma, values)) is not None:
                    if not _is_simple(matrices):
                        return True
                    large.remove(o)
    return False


def _points(field: FunctionField) -> Iterator[list[nmod]]:
    """At different primes, since an orbit's polynomial has a root modulo some only."""
    for step in range(MAX_PRIMES):
        yield from islice(field.points(2 * step + 1), 1)


def _block(form: Form, family: Family, o: int, gamma: nmod, values: dict[str, nmod]) -> list[nmod_mat] | None:
    p, d, (size, ring, _) = gamma.modulus(), len(form.base), form.orbits[o]
    lower = [
        nmod_poly([residue(x, p) for x in ring.polynomial[j : j + d]], p)(gamma)
        for j in range(0, len(ring.polynomial), d)
    ]
    for alpha, _ in nmod_poly([*lower, 1], p).roots():
        parts = {k: nmod_mat(x, p) for k, x in form.values(o, o, gamma, alpha, alpha).items()}
        return [
            sum(
                (parts[k] * prod(values[x] ** e for x, e in monomial) for monomial, k in terms if k in parts),
                nmod_mat(size, size, p),
            )
            for terms in family.terms
        ]
    return None


def _is_simple(matrices: list[nmod_mat]) -> bool:
    """Norton's test. In a simple block, most words have a simple eigenvalue in the prime field."""
    random, one = Random(0), matrices[0] ** 0
    word = one
    for _ in range(MAX_WORDS):
        first, second = (sum((x * random.getrandbits(30) for x in matrices), one * 0) for _ in range(2))
        word = word * first + second
        for value in (x for x, times in word.charpoly().roots() if times == 1):
            singular, duals = word - one * value, [x.transpose() for x in matrices]
            return _spins(matrices, singular) and _spins(duals, singular.transpose())
    return False


def _spins(matrices: list[nmod_mat], singular: nmod_mat) -> bool:
    """Whether the row that the singular matrix kills generates the whole space."""
    size, p = singular.nrows(), singular.modulus()
    span = nmod_mat(singular.transpose().nullspace()[0].transpose().tolist()[:1], p)
    powers = list(matrices)
    while span.nrows() < size:  # The squares make a long chain take few rounds.
        rows = [x for part in (span, *(span * y for y in powers)) for x in part.entries()]
        echelon, rank = nmod_mat(len(rows) // size, size, rows, p).rref()
        if rank == span.nrows():
            return False
        span = nmod_mat(rank, size, echelon.entries()[: rank * size], p)
        powers[len(matrices) :] = [powers[-1] * (powers[-1] + matrices[0])]
    return True
