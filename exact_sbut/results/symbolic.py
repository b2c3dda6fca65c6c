"""Entries as SymPy numbers: rationals, radicals for quadratics, and polynomials in CRootOf beyond.

Powers of roots are built unevaluated, in the shape that SymPy would give them. Evaluating would have SymPy
isolate every root again, which takes minutes at degree 30.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cmp_to_key

import sympy
from flint import acb, ctx, fmpq, fmpq_mpoly, fmpq_poly
from sympy.polys.polyroots import preprocess_roots

from exact_sbut.algebra.numbers import AlgebraicNumber, NumberField
from exact_sbut.algebra.root_order import sympy_order
from exact_sbut.checker.form import Form
from exact_sbut.checker.roots import precisions
from exact_sbut.results.entries import Value
from exact_sbut.results.family import Family


def rational(x: fmpq) -> sympy.Expr:
    return sympy.Integer(int(x.p)) if x.q == 1 else sympy.Rational(int(x.p), int(x.q))


class Symbolic:
    def __init__(self, form: Form, family: Family) -> None:
        self.form, self.family = form, family
        self.field = NumberField(AlgebraicNumber(fmpq_poly([*form.base, 1]), form.base_root))
        self._roots: dict[tuple[int, ...], tuple[fmpq, sympy.Expr]] = {}
        self._orders: dict[str, tuple[fmpq, sympy.Expr, list[AlgebraicNumber]]] = {}
        self._powers: dict[sympy.Expr, list[sympy.Expr]] = {}
        self._layouts: dict[int, tuple[fmpq_mpoly, list[tuple[sympy.Expr, int]]]] = {}
        self._symbols = {symbol.name: symbol for symbol in family.symbols}
        bound = (
            name for name in ("x", *(f"x{i}" for i in range(len(self._symbols)))) if name not in self._symbols
        )
        self._variable = sympy.Symbol(next(bound))

    def _in_names(self, coefficients: Iterable[tuple[int, fmpq]]) -> sympy.Expr:
        totals = [fmpq(0)] * len(self.family.names)
        for a, x in coefficients:
            totals = [total + x * y for total, y in zip(totals, self.family.powers[a])]
        return sympy.Add(*(rational(x) * name for x, name in zip(totals, self.family.names) if x))

    def root(self, block: int) -> tuple[fmpq, sympy.Expr]:
        """The block's first root, as a rational multiple of an expression."""
        orbit, (a, *_) = self.form.blocks[block]
        ring, boxes = self.form.orbits[orbit][1:]
        if (key := (id(ring), id(boxes), a)) not in self._roots:

            def ball() -> acb:
                return self.form.balls(orbit)[1][a]

            if ring.degree == 2:
                self._roots[key] = fmpq(1), self._radical(ring.polynomial, ball)
            else:
                self._roots[key] = self._indexed(ring.norm, ball)
        return self._roots[key]

    def _radical(self, lower: tuple[fmpq, ...], ball: Callable[[], acb]) -> sympy.Expr:
        d = self.field.degree
        middle = fmpq_poly(list(lower[d:])) / -2
        square = (middle**2 - fmpq_poly(list(lower[:d]))) % self.field.modulus
        radicand = self.field.number(square)  # Its ball is exactly real when it is, as the branch cut needs.
        for bits in precisions():
            with ctx.workprec(bits):
                offset, principal = ball() - self.field.ball(middle), radicand.ball().sqrt()
                signs = [sign for sign in (1, -1) if offset.overlaps(principal * sign)]
            if len(signs) == 1:
                break
        centre, under = (self._in_names(enumerate(x.coeffs())) for x in (middle, square))
        return centre + signs[0] * sympy.sqrt(under)

    def _indexed(self, norm: fmpq_poly, ball: Callable[[], acb]) -> tuple[fmpq, sympy.Expr]:
        polynomial = norm if self.field.degree == 1 else AlgebraicNumber.among(norm, ball).polynomial
        if (key := polynomial.str()) not in self._orders:
            integers = [int(c) for c in reversed(polynomial.numer().coeffs())]
            scale, scaled = preprocess_roots(sympy.PurePoly(integers, self._variable))
            monic = fmpq_poly([int(c) for c in reversed(scaled.all_coeffs())]) / int(scaled.LC())
            self._orders[key] = fmpq(int(scale.p), int(scale.q)), scaled, sympy_order(monic)
        scale, scaled, numbers = self._orders[key]
        for bits in precisions():
            with ctx.workprec(bits):
                value = ball() / scale
                inside = [index for index, number in enumerate(numbers) if number.box.holds(value)]
            if inside:
                return scale, sympy.CRootOf._new(scaled, inside[0])
        raise AssertionError("unreachable")

    def _power(self, block: int | None, power: int, rest: int) -> tuple[fmpq, list[sympy.Expr]]:
        """A monomial in one block's variables, as a rational number and factors."""
        if block is None or not (power or rest):
            return fmpq(1), []
        scale, root = self.root(block)
        if len(self.form.blocks[block].roots) == 1:
            return scale**power, [root if power == 1 else sympy.Pow(root, power, evaluate=False)]
        return scale ** (power + rest) * (-1) ** (rest // 2), [
            sympy.re(root) ** power * sympy.im(root) ** rest
        ]

    def _in_one_root(self, polynomial: fmpq_mpoly, block: int) -> sympy.Expr:
        """A rational polynomial in a CRootOf. SymPy's order of its terms is found once for all conjugates."""
        scale, root = self.root(block)
        if root not in self._powers:
            higher = (sympy.Pow(root, e, evaluate=False) for e in range(2, root.poly.degree()))
            self._powers[root] = [sympy.S.One, root, *higher]
        powers = self._powers[root]

        def term(x: sympy.Expr, e: int) -> sympy.Expr:
            return (
                x if not e else powers[e] if x is sympy.S.One else sympy.Mul._from_args((x, powers[e]), True)
            )

        if (key := id(polynomial)) not in self._layouts:
            pairs = [(rational(x * scale ** m[3]), int(m[3])) for m, x in polynomial.terms()]
            order = cmp_to_key(sympy.Basic.compare)
            # The polynomial is kept, so that no other takes its id.
            self._layouts[key] = polynomial, sorted(pairs, key=lambda pair: (pair[1] > 0, order(term(*pair))))
        return sympy.Add._from_args([term(x, e) for x, e in self._layouts[key][1]], True)

    def __call__(self, value: Value) -> sympy.Expr:
        if isinstance(value, fmpq):
            return rational(value)
        if self.field.degree == 1 and value.left is None and value.right is not None:
            orbit, roots = self.form.blocks[value.right]
            if len(roots) == 1 and self.form.orbits[orbit].ring.degree > 2:
                return self._in_one_root(value.polynomial, value.right)
        grouped: dict[tuple[int, ...], list[tuple[int, fmpq]]] = defaultdict(list)
        for (a, *powers), x in value.polynomial.terms():
            grouped[tuple(map(int, powers))].append((int(a), x))
        terms = []
        for (x, e, y, f), coefficients in grouped.items():
            (first, left), (second, right) = self._power(value.left, x, e), self._power(value.right, y, f)
            factors = left + right
            if self.field.degree == 1:
                scalar = rational(coefficients[0][1] * first * second)
            else:
                scalar = self._in_names((a, c * first * second) for a, c in coefficients)
            if (
                scalar.is_Rational
                and len(factors) == 1
                and isinstance(factors[0].as_base_exp()[0], sympy.CRootOf)
            ):
                terms.append(factors[0] if scalar == 1 else sympy.Mul(scalar, factors[0], evaluate=False))
            else:
                terms += [sympy.Mul(part, *factors) for part in sympy.Add.make_args(scalar)]
        return sympy.Add(*terms)
