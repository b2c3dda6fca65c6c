"""The part of a certificate that holds the form. The format is in docs/formats.md."""

from typing import Any

from flint import fmpq_mpoly, nmod

from exact_sbut.checker.generic.form import GenericForm, Orbit, Quotient
from exact_sbut.checker.rules import integer, prime, rational, require

FORMAT = "exact-sbut generic certificate"
VERSION = 1
MAX_EXPONENT = 10**6


def _terms(x: fmpq_mpoly) -> list[list[str | int]]:
    return [[str(c), *map(int, monomial)] for monomial, c in x.terms()]


def _stored(matrix: Quotient) -> dict[str, Any]:
    entries = [[i, j, _terms(column[i])] for j, column in enumerate(matrix.top) for i in sorted(column)]
    return {"entries": entries, "denominator": _terms(matrix.bottom)}


def stored_form(form: GenericForm) -> dict[str, Any]:
    return {
        "relations": list(map(_terms, form.relations)),
        "orbits": [[size, list(map(_terms, f))] for size, f in form.orbits],
        "basis": _stored(form.basis),
        "forms": list(map(_stored, form.forms)),
        "prime": str(form.point[0].modulus()),
        "point": list(map(str, form.point)),
    }


def read_form(data: Any, relations: tuple[fmpq_mpoly, ...], matrices: tuple[Quotient, ...]) -> GenericForm:
    """The relations and the matrices come from the entries as the user wrote them."""
    ring, size = relations[0].context(), len(matrices[0].top)

    def polynomial(terms: list[list[Any]]) -> fmpq_mpoly:
        x = ring.from_dict({tuple(integer(e, 0, MAX_EXPONENT) for e in m): rational(c) for c, *m in terms})
        for lead in (relation.monomial(0) for relation in relations):
            require(all(d < e for d, e in zip(x.degrees(), lead) if e), "a polynomial is not reduced")
        return x

    def matrix(stored: Any) -> Quotient:
        columns: list[dict[int, fmpq_mpoly]] = [{} for _ in range(size)]
        for i, j, terms in stored["entries"]:
            columns[integer(j, 0, size)][integer(i, 0, size)] = x = polynomial(terms)
            require(not x.is_zero(), "an entry is zero")
        return Quotient(columns, polynomial(stored["denominator"]))

    require(data["relations"] == list(map(_terms, relations)), "the relations are not those of the entries")
    orbits = tuple(Orbit(integer(s, 1, size + 1), tuple(map(polynomial, f))) for s, f in data["orbits"])
    require(all(orbit.degree > 0 for orbit in orbits), "an orbit's polynomial is constant")
    p = prime(data["prime"])
    point = tuple(nmod(rational(x).p, p) for x in data["point"])
    require(len(point) == ring.nvars(), "the point needs one value for each generator")
    return GenericForm(
        relations, matrices, matrix(data["basis"]), tuple(map(matrix, data["forms"])), orbits, point
    )
