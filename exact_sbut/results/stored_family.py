"""The `family` of a certificate, written and read. The format is in docs/formats.md."""

from flint import ctx, fmpq_poly

from exact_sbut.algebra.expressions import Tower
from exact_sbut.algebra.numbers import AlgebraicNumber
from exact_sbut.checker.form import Form
from exact_sbut.checker.roots import Box
from exact_sbut.checker.rules import integer, rational, require
from exact_sbut.checker.shapes import Certificate, StoredFamily
from exact_sbut.inputs.entries import parse_entry
from exact_sbut.results.family import Family


def stored_family(family: Family) -> StoredFamily:
    return {
        "terms": [[[dict(monomial), k] for monomial, k in terms] for terms in family.terms],
        "symbols": {x.name: dict(sorted(x._assumptions_orig.items())) for x in family.symbols},
        "names": [str(name) for name in family.names],
        "powers": [[str(x) for x in row] for row in family.powers],
    }


def read_family(certificate: Certificate, form: Form) -> Family:
    data = certificate["family"]
    terms = tuple(
        tuple((tuple((name, integer(e, 1, 10**6)) for name, e in sorted(m.items())), k) for m, k in matrix)
        for matrix in data["terms"]
    )
    holds = [k for matrix in terms for _, k in matrix] == list(range(len(form.matrices)))
    holds &= all(matrix[0][0] == () and len(dict(matrix)) == len(matrix) for matrix in terms)
    require(holds, "the family does not use each matrix once")
    powers = tuple(tuple(map(rational, row)) for row in data["powers"])
    if not data["symbols"] and len(form.base) == 1:
        return Family(terms)
    import sympy

    symbols = tuple(
        sympy.Symbol(name, **assumptions) for name, assumptions in sorted(data["symbols"].items())
    )
    if len(form.base) == 1:
        return Family(terms, symbols)
    names = tuple(sympy.sympify(parse_entry(name), strict=True) for name in data["names"])
    tower = Tower(names)
    values = [sum((tower.value(name) * x for name, x in zip(names, row)), fmpq_poly()) for row in powers]
    gamma = tower.field.number(values[1])
    holds = values == [tower.field.power(values[1], a) for a in range(len(form.base))]
    holds &= gamma.polynomial == fmpq_poly([*form.base, 1]) and bool(_holds(form.base_root, gamma))
    require(holds, "the names of the field's numbers do not match the field")
    return Family(terms, symbols, names, powers)


def _holds(box: Box, number: AlgebraicNumber) -> bool | None:
    with ctx.workprec(128 + 4 * max(x.height_bits() for x in (box.re, box.im, box.radius))):
        return box.holds(number.ball())
