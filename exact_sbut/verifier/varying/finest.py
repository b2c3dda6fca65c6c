"""Whether each diagonal block is simple for general values of the symbols."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice
from typing import TypeVar

import sympy
from flint import nmod_mat

from exact_sbut.algebra.function_spans import Columns, Span, product
from exact_sbut.algebra.functions import Function, SizeError
from exact_sbut.errors import InputError
from exact_sbut.verifier.claims.finest import refuted
from exact_sbut.verifier.claims.inquiry import Inquiry
from exact_sbut.verifier.forms.blocks import components, ranges
from exact_sbut.verifier.numbers import columns as written
from exact_sbut.verifier.varying.forms import Forms, Setting
from exact_sbut.verifier.witnesses import Finding, InvariantSubspace, SmallAlgebra

Word = TypeVar("Word")

# For a larger block, the determinant that tells where it splits is not worked out.
MAX_CONDITIONED = 3
# Over the complex numbers, the algebra of a block is written out as a witness up to this size.
MAX_SPANNED = 12


def judge_finest(inquiry: Inquiry, setting: Setting, forms: Forms, sizes: Sequence[int]) -> Finding:
    if max(sizes) == 1:
        return Finding(True, "Every block has size 1.")
    findings = []
    for number, block in enumerate(ranges(sizes)):
        if len(block) > 1:
            finding = Finding(None, f"Block {number} was neither split nor proved simple in this field.")
            with suppress(SizeError):
                finding = _Block(inquiry, setting, forms, number, block).judge() or finding
            if finding.holds is False:
                return finding
            findings.append(finding)
    reasons = ["No block has an invariant subspace, for general values.", *(x.reason for x in findings)]
    return next((x for x in findings if not x.holds), Finding(True, " ".join(filter(None, reasons))))


def _spun(
    one: Word, multiples: Callable[[Word], list[Word]], is_new: Callable[[Word], bool], most: int
) -> list[Word]:
    """A basis of the algebra that some matrices generate."""
    words = [one] if is_new(one) else []
    for word in words:
        words += (x for x in multiples(word) if len(words) < most and is_new(x))
    return words


class _Block:
    def __init__(self, inquiry: Inquiry, setting: Setting, forms: Forms, number: int, block: range) -> None:
        self.inquiry, self.setting, self.forms, self.number, self.block = (
            inquiry,
            setting,
            forms,
            number,
            block,
        )
        self.size, self.pieces, self.field = len(block), forms.block(block, block), setting.field

    def judge(self) -> Finding | None:
        if len(groups := components(self.block, self.forms.nonzero)) > 1:
            return self._split([{j - self.block[0]: 1} for j in groups[0]])
        if self.size > MAX_CONDITIONED and self._is_full_somewhere():
            return Finding(True, f"The conditions leave out the values at which block {self.number} splits.")
        if self.size <= MAX_CONDITIONED:
            words, minor = self._algebra()
            if len(words) == self.size**2:
                self.setting.needed.append(minor)
                return Finding(True, "")
        if finding := self._constant_split():
            return finding
        if self.size == 2 and (finding := self._plane(len(words))):
            return finding
        if self.setting.work.field != "complex" or self.size > MAX_SPANNED:
            return None
        if len(words := self._algebra()[0]) == self.size**2:
            return None
        reason = (
            f"Block {self.number}, of size {self.size}, splits for all values: its matrices generate "
            f"an algebra of dimension {len(words)}, and a simple block needs {self.size**2}."
        )
        basis = tuple(self.setting.shown(word, self.size) for word in words)
        return Finding(False, reason, SmallAlgebra(self.number, basis))

    def _algebra(self) -> tuple[list[Columns], Function]:
        span, size = Span(self.field), self.size

        def is_new(word: Columns) -> bool:
            self.setting.work.tick()
            return span.add({i * size + j: x for j, c in enumerate(word) for i, x in c.items()}) is None

        one = [{j: self.field.one} for j in range(size)]
        return _spun(one, lambda word: [product(x, word) for x in self.pieces], is_new, size**2), span.minor

    def _is_full_somewhere(self) -> bool:
        """Products that span all matrices at one point modulo a prime do so over the field."""
        for reduction in islice(self.field.reductions(), 3):
            with suppress(ZeroDivisionError):
                zero, every = self.field.zero, range(self.size)
                pieces = [
                    nmod_mat(
                        [[reduction(c.get(i, zero)) for c in x] for i in every], reduction(zero).modulus()
                    )
                    for x in self.pieces
                ]
                if self._dimension(pieces) == self.size**2:
                    return True
        return False

    def _dimension(self, pieces: list[nmod_mat]) -> int:
        rows: list[tuple[int, nmod_mat]] = []

        def is_new(word: nmod_mat) -> bool:
            self.setting.work.tick()
            for pivot, row in rows:
                word -= row * word[divmod(pivot, self.size)]
            for pivot, x in enumerate(word.entries()):
                if x:
                    rows.append((pivot, word * (1 / x)))
                    return True
            return False

        return len(_spun(pieces[0] ** 0, lambda word: [x * word for x in pieces], is_new, self.size**2))

    def _constant_split(self) -> Finding | None:
        shown = (self.setting.shown(piece, self.size).todok() for piece in self.pieces)
        with suppress(InputError):
            result = self.inquiry.decompose([written.square(written.columns_of(self.size, x)) for x in shown])
            if len(result.block_sizes) > 1:
                return self._split(
                    written.columns_of(self.size, result.basis_entries())[: result.block_sizes[0]]
                )
        return None

    def _plane(self, dimension: int) -> Finding | None:
        """A block of size 2 whose algebra has dimension 2 or 3."""
        zero, field = self.field.zero, self.setting.work.field
        entries = [[x[j].get(i, zero) for i in (0, 1) for j in (0, 1)] for x in self.pieces]
        # The block is not triangular, so some matrix has c ≠ 0.
        a, b, c, d = next(x for x in entries if x[2])
        if dimension == 3:
            # (x, 1) is an eigenvector if c x² + (d - a) x - b = 0. Two such equations leave one root.
            pairs = (((s - p) * c - (d - a) * r, q * c - b * r) for p, q, r, s in entries)
            slope, value = next(pair for pair in pairs if pair[0])
            return self._split([{0: self.field.expression(value / slope), 1: 1}])
        square = (a - d) ** 2 + (b + b) * (c + c)
        first, upper, lower, discriminant = map(self.field.expression, (a - d, b + b, c + c, square))
        # SymPy may see the sign in either way of writing it.
        ways = sympy.Tuple(discriminant, first**2 + upper * lower)
        ways = ways.xreplace({x: sympy.Dummy(real=True) for x in ways.free_symbols if x.is_real is None})
        if square and field != "complex" and any(x.is_nonpositive for x in ways):
            self.setting.needed.append(square)
            return Finding(True, "")
        if not square or field == "complex" or (field == "real" and any(x.is_nonnegative for x in ways)):
            return self._split([{0: first + _some_root(discriminant), 1: lower}])
        return None

    def _split(self, weights: written.Columns) -> Finding:
        columns = self.setting.shown(self.forms.basis[j] for j in self.block)
        coordinates = written.sympy_matrix(self.size, weights)
        witness = InvariantSubspace(self.number, columns * coordinates, coordinates)
        return refuted(witness, self.size)


def _some_root(square: sympy.Expr) -> sympy.Expr:
    """A square root of either sign, with squares taken out."""
    outside, inside = sympy.S.One, sympy.S.One
    for factor in sympy.Mul.make_args(square):
        base, power = factor.as_base_exp()
        half = power // 2 if power.is_Integer else 0
        outside, inside = outside * base**half, inside * base ** (power - 2 * half)
    return outside * sympy.sqrt(inside)
