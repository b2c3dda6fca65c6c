"""Short names for roots of polynomials and for long entries, with the legend that defines them."""

from collections.abc import Iterable
from typing import TypeAlias

import sympy

from exact_sbut.algebra.function_values import Minor, Root
from exact_sbut.phrases import counted
from exact_sbut.tex.decimals import approximations
from exact_sbut.tex.escaping import math_symbol
from exact_sbut.tex.formulas import Name, formula, pieces
from exact_sbut.tex.metrics import Paragraph, math_extent, words

Entries: TypeAlias = dict[tuple[int, int], sympy.Expr]

_LONGEST_UNBROKEN = 18.0
_MOST_TERMS = 60
_GREEK = "αβγδζθκμνξρτφχψω"


class Notation:
    """The names that one figure or document uses, none of which is among the user's symbols."""

    def __init__(self, symbols: Iterable[object] = (), *, define: bool = True, first: int = 0) -> None:
        self._taken = {math_symbol(str(symbol)).split("_")[0] for symbol in symbols}
        self._define, self._first = define, first
        self._starred = False
        self._variables = [Name(self._letter(choices)) for choices in ("xuX", "yvY", "zwZ")]
        self._constant, self._function = self._letter("cdgC"), self._letter("pqrP")
        self._families: dict[tuple[int, ...], tuple[str, set[int]]] = {}
        self._varying: dict[tuple[sympy.Expr, ...], str] = {}
        self.conditions: tuple[sympy.Expr, ...] = ()
        self._long: dict[sympy.Expr, str] = {}
        self._shown: dict[tuple[sympy.Expr, bool, float], str] = {}

    def entry(self, value: sympy.Expr, *, stack: bool, ems: float) -> str:
        """The formula for a value, or its name if the formula is wider than this."""
        if (value, stack, ems) not in self._shown:
            # Each term is over an em wide, so a long sum need not be written out to be measured.
            text = (
                formula(self.with_named_roots(value), stack) if len(sympy.Add.make_args(value)) <= ems else ""
            )
            fits = text and math_extent(text).width <= ems
            self._shown[value, stack, ems] = text if fits else self.name(value)
        return self._shown[value, stack, ems]

    def with_named_roots(self, value: sympy.Expr) -> sympy.Expr:
        names = {root: self._root(root) for root in _roots(value)}
        for root in _roots(value, Root):
            if root.coefficients not in self._varying:
                self._varying[root.coefficients] = self._letter(_GREEK)
            names[root] = Name(f"{self._varying[root.coefficients]}_{{{root.index}}}")
        return sympy.sympify(value, strict=True).xreplace(names)

    def name(self, value: sympy.Expr) -> str:
        """Conjugate entries share one polynomial, so that the legend defines it once."""
        if not self._define:
            self._starred = True
            return r"\ast"
        roots = _roots(value)
        if not 0 < len(roots) <= len(self._variables) or _roots(value, Root):
            return self._numbered(self.with_named_roots(value), self._constant, "")
        general = value.xreplace(dict(zip(roots, self._variables)))
        variables = ",".join(variable.name for variable in self._variables[: len(roots)])
        name = self._numbered(general, self._function, f"({variables})").split("(")[0]
        return f"{name}({','.join(self._root(root).name for root in roots)})"

    def legend(self) -> list[Paragraph]:
        """The definition of every name given so far."""
        paragraphs = [self._family(polynomial) for polynomial in self._families]
        paragraphs += [_math([f"{name}=", *pieces(value)]) for value, name in self._long.items()]
        for f, letter in self._varying.items():
            names = _math([rf"{letter}_{{0}},\ldots,{letter}_{{{len(f) - 2}}}"])
            terms = pieces(Root(0, *f).polynomial(self._variables[0]))
            paragraphs.append([*names, " ", *words("are the roots of"), *_math(terms)])
        paragraphs += self._conditions()
        if self._starred:
            paragraphs.append(words(r"$\ast$ marks a nonzero entry that is too long to print."))
        return paragraphs

    def _conditions(self) -> list[Paragraph]:
        short = [x for x in self.conditions if not isinstance(x, Minor) and len(x.args) <= _MOST_TERMS]
        paragraphs = [_math([*pieces(x), r"\neq0"]) for x in short]
        if more := len(self.conditions) - len(short):
            paragraphs.append(words(f"{counted(more, 'condition')} too long to print: see the saved result."))
        return [words("The claims hold where:"), *paragraphs] if paragraphs else []

    def _numbered(self, value: sympy.Expr, letter: str, arguments: str) -> str:
        return self._long.setdefault(value, f"{letter}_{{{len(self._long) + 1}}}{arguments}")

    def _letter(self, choices: Iterable[str]) -> str:
        letters = [math_symbol(choice) for choice in choices]
        letter = next((letter for letter in letters if letter not in self._taken), None)
        if letter is None:
            primes = ("{" + letters[0] + "'" * k + "}" for k in range(1, len(self._taken) + 2))
            letter = next(primed for primed in primes if primed not in self._taken)
        self._taken.add(letter)
        return letter

    def _root(self, root: sympy.CRootOf) -> Name:
        polynomial = _coefficients(root)
        if polynomial not in self._families:
            self._families[polynomial] = self._letter(_GREEK), set()
        letter, used = self._families[polynomial]
        used.add(root.index)
        return Name(f"{letter}_{{{root.index + self._first}}}")

    def _family(self, polynomial: tuple[int, ...]) -> Paragraph:
        letter, used = self._families[polynomial]
        values = approximations(polynomial)
        paragraph = []
        for index in sorted(used):
            text = values[index]
            cuts = [text[start : start + 24] for start in range(0, len(text), 24)]
            paragraph += _math([rf"{letter}_{{{index + self._first}}}\approx{{{cuts[0]}}}", *cuts[1:]])
            paragraph[-1] += ", " if index != max(used) else " "
        x = self._variables[0]
        terms = pieces(sympy.Add(*(c * x**k for k, c in enumerate(reversed(polynomial)))))
        terms = ["".join(terms)] if math_extent("".join(terms)).width < _LONGEST_UNBROKEN else terms
        return [*paragraph, *words("are roots of" if len(used) > 1 else "is a root of"), *_math(terms)]


def _math(formulas: Iterable[str]) -> Paragraph:
    return [f"${text}$" for text in formulas]


def _roots(value: sympy.Expr, kind: type = sympy.CRootOf) -> list[sympy.CRootOf]:
    """The roots in a value. Unlike SymPy's ``atoms``, this does not walk through their polynomials."""
    found, parts = set(), [sympy.sympify(value, strict=True)]
    while parts:
        if isinstance(part := parts.pop(), kind):
            found.add(part)
        else:
            parts += part.args
    if kind is Root:
        return list(sympy.ordered(found))
    return sorted(found, key=lambda root: (_coefficients(root), root.index))


def _coefficients(root: sympy.CRootOf) -> tuple[int, ...]:
    return tuple(map(int, root.poly.rep.to_list()))
