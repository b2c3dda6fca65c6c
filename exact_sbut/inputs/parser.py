"""A recursive-descent parser for one entry. It calls only the operations in ``arithmetic``.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" signed]
atom    = number | name | function "(" sum {"," sum} ")" | "(" sum ")" | "√" atom
"""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.inputs import arithmetic
from exact_sbut.inputs.decimals import NUMBER, TOO_LARGE, decimal
from exact_sbut.inputs.limits import MAX_DIGITS, MAX_NESTING
from exact_sbut.inputs.matrix import Entry
from exact_sbut.inputs.measure import NOT_FINITE, TOO_DEEP, digits, measure
from exact_sbut.phrases import counted, quoted

# By lower-case name: the number of arguments and the operation.
_FUNCTIONS: dict[str, tuple[int, Callable[..., Entry]]] = {
    "sqrt": (1, partial(arithmetic.root, index=2)),
    "cbrt": (1, partial(arithmetic.root, index=3)),
    "cuberoot": (1, partial(arithmetic.root, index=3, real=True)),
    "root": (2, arithmetic.root),
    **dict.fromkeys(("nthroot", "surd", "real_root"), (2, partial(arithmetic.root, real=True))),
    **{name: (1, partial(arithmetic.circular, name)) for name in ("exp", "cos", "sin", "tan")},
    **dict.fromkeys(("re", "real"), (1, partial(arithmetic.part, "re"))),
    **dict.fromkeys(("im", "imag"), (1, partial(arithmetic.part, "im"))),
    **dict.fromkeys(("conjugate", "conj"), (1, partial(arithmetic.part, "conjugate"))),
    "abs": (1, partial(arithmetic.part, "Abs")),
    **dict.fromkeys(("crootof", "rootof"), (2, arithmetic.indexed_root)),
    **dict.fromkeys(
        ("rational", "fraction"), (2, lambda p, q: arithmetic.multiply([p, arithmetic.power(q, -1)]))
    ),
}
_OTHER_FUNCTION = re.compile(r"(a|arc)?(sin|cos|tan|cot|sec|csc)h?|log\d*|ln|erf|exp|sqrt|cbrt")
_NOT_FINITE = ("nan", "inf", "infinity", "oo", "zoo", "complexinfinity", "indeterminate")
_MISSING = ("NA", "None", "null", "NULL", "Null", "missing")
_TRUTH = ("true", "false")
_CLOSERS = {"(": ")", "[": "]"}
_TOKEN = (
    r"(?P<crootof>CRootOf\([^()]*\))"
    rf"|(?P<number>{NUMBER})(?P<unit>(?:im|[ijJ])(?!\w))?"
    r"|(?P<name>[^\W\d]\w*)|(?P<mark>\*\*|\S)"
)
_ENDS = ("+", "-", ")", "]", ",", "")

Token = tuple[str, str, bool]  # kind, text, and whether space comes before it


def parse(text: str, symbols: Mapping[str, Any] | None = None) -> Entry:
    """The value of an entry in plain notation. ``symbols`` gives names that are read as they stand."""
    return _Parser(text, symbols or {}).whole()


def is_reserved(word: str) -> bool:
    """Whether a name has a meaning of its own, and so is not a symbol."""
    constants = (*_NOT_FINITE, *_TRUTH, "pi", "goldenratio")
    return word.lower() in _FUNCTIONS or word.lower() in constants or word in (*_MISSING, "E", "I", "i", "j")


@lru_cache(maxsize=1024)
def _crootof(text: str) -> Entry:
    """Results repeat one long CRootOf in every term, so each is parsed once."""
    return parse(text.replace("(", " (", 1))


def _tokens(text: str, symbols: Mapping[str, Any]) -> list[Token]:
    odd = sorted((name for name in symbols if name and not name.isidentifier()), key=len, reverse=True)
    pattern = rf"(?P<given>{'|'.join(map(re.escape, odd))})(?!\w)|{_TOKEN}" if odd else _TOKEN
    tokens: list[Token] = []
    end = 0
    for match in re.finditer(pattern, text):
        kind = {"unit": "imaginary", "given": "name"}.get(match.lastgroup or "", match.lastgroup or "")
        word = match["number"] or ("^" if match[0] == "**" else match[0])
        tokens.append((kind, word, match.start() > end))
        end = match.end()
    return tokens


class _Parser:
    def __init__(self, text: str, symbols: Mapping[str, Any]) -> None:
        self.tokens = [("mark", "", False), *reversed(_tokens(text, symbols))]
        self.symbols = symbols
        self.depth = 0
        # Short text must not buy long work by repeating a large power.
        self.digits_left = 5.0 * MAX_DIGITS + 10 * len(text)

    @property
    def next(self) -> str:
        return self.tokens[-1][1]

    def take(self, *marks: str) -> str:
        return self.tokens.pop()[1] if self.next in marks else ""

    def unexpected(self) -> InputError:
        if not self.next:
            return InputError("it ends too soon")
        if self.next in ("…", "⋯", "⋮", "⋱") or [t[1] for t in self.tokens[-3:]] == ["."] * 3:
            return InputError("dots stand for what is not given: write it all out")
        if self.next == ",":
            return InputError("a comma is ambiguous here: write a decimal point, and no thousands separator")
        return InputError(f"{quoted(self.next)} is not expected here; entries are arithmetic, never code")

    def whole(self) -> Entry:
        value = self.sum()
        if self.next:
            raise self.unexpected()
        return value

    def sum(self) -> Entry:
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else arithmetic.add(terms)

    def product(self) -> Entry:
        factors, divided = [self.signed()], False
        while self.next not in _ENDS:
            operator = self.take("*", "/")
            if not operator:
                self.check_implicit_product(divided)
            divided = operator == "/"
            if divided and self.tokens[-1][0] == "imaginary":
                self.check_implicit_product(divided, "imaginary")
            factor = self.signed()
            factors.append(arithmetic.power(factor, -1) if divided else factor)
        return factors[0] if len(factors) == 1 else arithmetic.multiply(factors)

    def check_implicit_product(self, divided: bool, allowed: str = "") -> None:
        kind = self.tokens[-1][0]
        if kind in ("number", "imaginary") and kind != allowed:
            raise InputError(f"an operator or a separator is missing before {quoted(self.next)}")
        if kind == "mark" and self.next not in ("(", "√", "∛"):
            raise self.unexpected()
        if divided:
            raise InputError("a/bc is ambiguous: write a/b*c or a/(b*c)")

    def signed(self) -> Entry:
        self.depth += 1
        if self.depth > MAX_NESTING + 1:
            raise InputError(TOO_DEEP)
        sign = self.take("+", "-")
        value = self.signed() if sign else self.power()
        self.depth -= 1
        return arithmetic.multiply([-1, value]) if sign == "-" else value

    def power(self) -> Entry:
        kind, word, _ = self.tokens[-1]
        if word in ("e", "E") and word not in self.symbols and self.tokens[-2][1] == "^":
            del self.tokens[-2:]
            exponent = self.signed()
            if word == "e" and isinstance(exponent, int) and exponent > 0:
                return arithmetic.power(self.name(word), exponent)
            return arithmetic.circular("exp", exponent)
        value = self.atom()
        if self.take("^"):
            if kind == "imaginary":
                raise InputError("a power of a number such as 2i is ambiguous: add brackets")
            value = arithmetic.power(value, self.signed())
        if kind != "crootof":
            self.digits_left -= digits(value) if arithmetic.is_rational(value) else measure(value).digits
            if self.digits_left < 0:
                raise InputError(TOO_LARGE)
        return value

    def atom(self) -> Entry:
        kind, word, _ = self.tokens[-1]
        if kind == "mark" and word not in ("(", "√", "∛"):
            raise self.unexpected()
        self.tokens.pop()
        if kind == "crootof":
            return _crootof(word)
        if kind == "number":
            self.check_suffix(word)
            return decimal(word)
        if kind == "imaginary":
            return arithmetic.multiply([decimal(word), self.name("I")])
        if word == "(":
            return self.arguments("(", 1, "a bracket")[0]
        if kind == "mark":
            if self.next in ("√", "∛"):
                raise InputError("a root of a root needs brackets")
            return arithmetic.root(self.atom(), 2 if word == "√" else 3)
        if self.next in _CLOSERS and word.lower() in _FUNCTIONS:
            if word == "Root":
                raise InputError("Mathematica numbers roots in its own way: write CRootOf(polynomial, k)")
            count, operation = _FUNCTIONS[word.lower()]
            return operation(*self.arguments(self.tokens.pop()[1], count, word))
        if self.next in _CLOSERS and (not self.tokens[-1][2] or _OTHER_FUNCTION.fullmatch(word.lower())):
            raise InputError(
                f"{quoted(word)} is not a supported function; entries are algebraic numbers or polynomials, "
                "never code (for a product, write *)"
            )
        return self.name(word)

    def check_suffix(self, number: str) -> None:
        """Refuse what reads as a product but more likely means something else: 0x1F, 1_000, 0.3(3), 1e."""
        kind, word, spaced = self.tokens[-1]
        if spaced:
            return
        repeating = "." in number and word == "(" and [t[1] for t in self.tokens[-3:-2]] == [")"]
        if repeating or (kind == "name" and (number == "0" or word[0] == "_" or word in ("e", "E"))):
            raise InputError(f"{quoted(number + word)} is not a decimal number (for a product, write *)")

    def arguments(self, opener: str, count: int, owner: str) -> list[Entry]:
        values = [self.sum()]
        while len(values) < count and self.take(","):
            values.append(self.sum())
        if not self.take(_CLOSERS[opener]):
            raise self.unexpected() if self.next else InputError(f"a closing {_CLOSERS[opener]} is missing")
        if len(values) < count:
            raise InputError(f"{owner} takes {counted(count, 'argument')}")
        return values

    def name(self, word: str) -> Entry:
        if word in self.symbols:
            return self.symbols[word]
        if word.lower() in _NOT_FINITE:
            raise InputError(NOT_FINITE)
        if word in _MISSING:
            raise InputError("the value is missing")
        if word.lower() in _TRUTH:
            return int(word.lower() == "true")
        if word == "E":
            raise InputError("E is Euler's number, which is not algebraic; name a symbol otherwise, as E_1")
        if _OTHER_FUNCTION.fullmatch(word.lower()) or re.fullmatch(r"sqrt\d+", word.lower()):
            raise InputError(f"{quoted(word)} needs its argument in brackets")
        if word.startswith("__") or (keyword.iskeyword(word) and word != "lambda"):
            raise InputError(f"{quoted(word)} is not a symbol; entries are arithmetic, never code")
        if not word.isidentifier():
            raise InputError(f"{quoted(word)} is not a number or a name")
        import sympy

        if word in ("I", "i", "j"):
            return sympy.I
        if word in ("pi", "Pi", "PI"):
            return sympy.pi
        return sympy.GoldenRatio if word == "GoldenRatio" else sympy.Symbol(word)
