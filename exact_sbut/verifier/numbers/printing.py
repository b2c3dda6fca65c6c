"""Exact entries as text, for reasons and reports."""

import sympy

from exact_sbut.algebra.balls import approximately
from exact_sbut.algebra.printing import written
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import Entry
from exact_sbut.verifier.numbers.columns import Pair


def text(x: Entry) -> str:
    return written(to_sympy(x))


def short(x: Entry) -> str:
    if len(whole := text(x)) <= 100:
        return whole
    rounded = None if to_sympy(x).free_symbols else approximately(x)
    return f"a long expression (about {rounded})" if rounded else "a long expression"


def entry_texts(matrix: sympy.Matrix) -> dict[Pair, str]:
    return {place: text(x) for place, x in sorted(matrix.todok().items())}
