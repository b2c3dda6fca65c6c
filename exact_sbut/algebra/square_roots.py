"""Number fields that are built from the rationals by square roots alone."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count

from flint import fmpq, fmpq_mat, fmpq_poly

from exact_sbut.algebra.conics import square_part
from exact_sbut.algebra.cyclotomic import Z, factor_degrees
from exact_sbut.algebra.matrices import Matrix, Polynomial, primitive_scale
from exact_sbut.algebra.numbers import AlgebraicNumber, NumberField, isolate
from exact_sbut.checker.roots import Extension

# Square roots nested more than three deep are harder to read than a polynomial.
DEGREES = (1, 2, 4, 8)


@dataclass(frozen=True)
class SquareRoots:
    """Elements that generate a field, each with its square in the field of those before it.

    Their products are a rational basis: bit j of a place says whether root j is a factor.
    """

    field: NumberField
    roots: tuple[Polynomial, ...]

    @cached_property
    def _inverse(self) -> Matrix:
        basis = [Z**0]
        for root in self.roots:
            basis += [x * root % self.field.modulus for x in basis]
        return fmpq_mat([self.field.coordinates(x) for x in basis]).inv()

    def coordinates(self, x: Polynomial) -> list[fmpq]:
        return list((fmpq_mat([self.field.coordinates(x % self.field.modulus)]) * self._inverse).entries())

    @property
    def is_nested(self) -> bool:
        return any(any(self.coordinates(root**2)[1:]) for root in self.roots)


def may_be_square_roots(f: Polynomial) -> bool:
    """A quick test: the Galois group must be a 2-group."""
    return f.degree() in DEGREES and all(degrees <= set(DEGREES) for degrees in factor_degrees(f))


def square_roots(field: NumberField) -> SquareRoots | None:
    """The field as a tower, if it is one. Its last root is negated by an automorphism of order 2."""
    if field.degree == 1:
        return SquareRoots(field, ())
    flips = _involutions(field) if may_be_square_roots(field.modulus) else []
    if not flips:
        return None

    def fixes_real_field(image: Polynomial) -> bool:
        return all(field.number(x).is_real() for x in (Z + image, Z * image % field.modulus))

    # Complex conjugation comes last if it can, so that all that stands under a root is real.
    flip = max(flips, key=fixes_real_field)
    fixed = ((Z + flip + Z * flip * k) % field.modulus for k in count())
    generator = next(x for x in fixed if 2 * field.number(x).polynomial.degree() == field.degree)
    if (lower := square_roots(NumberField(field.number(generator)))) is None:
        return None
    roots = tuple(field.substitute(x, generator) for x in lower.roots)
    last = Z - flip
    tower = SquareRoots(field, (*roots, last))

    def length(x: Polynomial) -> int:
        negated = not x.is_zero() and field.substitute(x, flip) == -x
        return sum(map(bool, tower.coordinates(x**2))) if negated else field.degree

    for other in flips:  # Where another automorphism fixes or negates the root, less stands under it.
        image = field.substitute(last, other)
        last = min(last, last + image, last - image, key=length)
    content = abs(1 / primitive_scale([c for c in tower.coordinates(last**2) if c]))
    return SquareRoots(field, (*roots, last * fmpq(content.q, square_part(int(content.p * content.q)))))


def _involutions(field: NumberField) -> list[Polynomial]:
    """The generator's images under the automorphisms of order 2."""
    f, found = field.modulus, []
    others = [f.right_shift(j) for j in range(1, field.degree)]  # f(y) / (y - γ)
    for box in isolate(NumberField.rationals().generator, Extension((fmpq(0),), field.lower)):
        root = AlgebraicNumber(f, box)
        if not field.generator.box.holds(root.ball()):
            larger, _, image = field.adjoin(others, root.ball)
            if larger is field and field.substitute(image, image) == fmpq_poly([0, 1]):
                found.append(image)
    return found
