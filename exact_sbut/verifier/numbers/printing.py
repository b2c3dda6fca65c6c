"""Exact entries as text, for reasons and reports."""

import sympy
from flint import fmpq
from sympy.printing.str import StrPrinter

from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import Entry
from exact_sbut.verifier.numbers.balls import approximately
from exact_sbut.verifier.numbers.columns import Pair


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, x: sympy.Rational) -> str:
        return str(fmpq(int(x.p), int(x.q)))  # Python refuses to print very long integers.

    _print_Integer = _print_Rational

    def _print_Determinant(self, x: sympy.Determinant) -> str:
        rows = (", ".join(map(text, row)) for row in x.arg.tolist())
        return f"Determinant(Matrix([[{'], ['.join(rows)}]]))"


def text(x: Entry) -> str:
    # SymPy sorts terms by their numerical values, for which it would isolate every root.
    value = to_sympy(x)
    return str(_Printer({"order": "none" if value.has(sympy.CRootOf) else None}).doprint(value))


def short(x: Entry) -> str:
    written = text(x)
    if len(written) <= 100:
        return written
    rounded = None if to_sympy(x).free_symbols else approximately(x)
    return f"a long expression (about {rounded})" if rounded else "a long expression"


def entry_texts(matrix: sympy.Matrix) -> dict[Pair, str]:
    return {place: text(x) for place, x in sorted(matrix.todok().items())}
