"""Read the formulas of a model from text, through a whitelist over the syntax tree. Nothing is evaluated."""

from __future__ import annotations

import ast
import operator
import re
from fractions import Fraction

import sympy

from exact_sbut.errors import InputError

MAX_LENGTH = 4000
MAX_DEPTH = 100
MAX_EXPONENT = 1000
MAX_BITS = 1000  # every constant fits a float

_UNARY = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log sqrt sign floor"
FUNCTIONS = {name: (getattr(sympy, name), 1) for name in _UNARY.split()} | {
    "ln": (sympy.log, 1),
    "abs": (sympy.Abs, 1),
    "heaviside": (sympy.Heaviside, 1),
    "atan2": (sympy.atan2, 2),
    "mod": (sympy.Mod, 2),
    "min": (sympy.Min, 2),
    "max": (sympy.Max, 2),
}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
NAME = re.compile(r"[^\W\d_]\w*")
_WORD = re.compile(rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|{NAME.pattern}")
_TOKEN = re.compile(rf"({_WORD.pattern})|(\*\*|[-+*/^(),\[\]])|(\S)")


def parse_formulas(text: str, place: str) -> list[sympy.Expr]:
    """Return the comma-separated formulas of `text`. `place` names them in messages.

    >>> parse_formulas("lambda*x^2 - 0.1, tanh(y)", "F")
    [lambda*x**2 - 1/10, tanh(y)]
    """
    try:
        if len(text) > MAX_LENGTH:
            raise ValueError(f"it is longer than {MAX_LENGTH} characters")
        source, words = _mask_words(text)
        tree = ast.parse(source, mode="eval").body
        parts = tree.elts if isinstance(tree, ast.Tuple | ast.List) else [tree]
        return [_build(part, words, 0) for part in parts]
    except SyntaxError:
        cause = "it is not a formula; check the brackets, and write products with *"
    except (RecursionError, MemoryError):
        cause = "it is nested too deeply"
    except (ValueError, TypeError, ArithmeticError) as error:
        cause = " ".join(str(error).split())
    raise InputError(f"{place}: cannot read {text[:60]!r}: {cause}")


def _mask_words(text: str) -> tuple[str, dict[str, str]]:
    """Hide names and numbers from Python's parser, so that `lambda` is a name and 0.1 stays exact."""
    words: dict[str, str] = {}
    tokens = []
    for word, mark, other in _TOKEN.findall(text.replace("−", "-")):
        if other:
            raise ValueError(f"the character {other!r} is not allowed")
        if word:
            mark = f"w{len(words)}"
            words[mark] = word
        tokens.append("**" if mark == "^" else mark)
    return " ".join(tokens), words


def _build(node: ast.expr, words: dict[str, str], depth: int) -> sympy.Expr:
    if depth > MAX_DEPTH:
        raise RecursionError

    def build(child: ast.expr) -> sympy.Expr:
        return _build(child, words, depth + 1)

    match node:
        case ast.Name(id=mask):
            value = _atom(words[mask])
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            value = -build(operand) if isinstance(sign, ast.USub) else build(operand)
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            value = build(left) ** _small_exponent(build(right))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            value = _OPERATORS[type(op)](build(left), build(right))
        case ast.Call(func=ast.Name(id=mask), args=arguments, keywords=[]):
            value = _call(words[mask], [build(argument) for argument in arguments])
        case _:
            raise SyntaxError
    return _bounded(value)


def _atom(word: str) -> sympy.Expr:
    if NAME.fullmatch(word):
        return sympy.pi if word in ("pi", "π") else sympy.Symbol(word)
    if abs(int(word.lower().partition("e")[2] or 0)) > 300:
        raise ValueError(f"the number {word[:20]} is out of range")
    return sympy.Rational(*Fraction(word).as_integer_ratio())


def _call(name: str, arguments: list[sympy.Expr]) -> sympy.Expr:
    if name.lower() not in FUNCTIONS:
        raise ValueError(f"{name} is not a function (write products with *); use {', '.join(FUNCTIONS)}")
    function, arity = FUNCTIONS[name.lower()]
    if len(arguments) != arity:
        raise ValueError(f"{name} takes {arity} argument{'s' * (arity > 1)}, not {len(arguments)}")
    if function is sympy.exp and arguments[0].has(sympy.log):  # SymPy turns exp(n*log(2)) into 2**n
        _small_exponent(arguments[0])
    return function(*arguments)


def _small_exponent(exponent: sympy.Expr) -> sympy.Expr:
    if any(abs(number) > MAX_EXPONENT for number in exponent.atoms(sympy.Rational)):
        raise ValueError(f"an exponent holds a number above {MAX_EXPONENT}")
    return exponent


def _bounded(value: sympy.Expr) -> sympy.Expr:
    """Refuse a huge constant before the next operation can make it costly."""
    for power in value.atoms(sympy.Pow):
        _small_exponent(power.exp)
    if any(max(abs(n.p), n.q).bit_length() > MAX_BITS for n in value.atoms(sympy.Rational)):
        raise ValueError("a number is out of range")
    if value.is_number and not (value.is_real and abs(float(value)) < 2.0**MAX_BITS):
        raise ValueError("a constant is not a finite real number")
    return value
