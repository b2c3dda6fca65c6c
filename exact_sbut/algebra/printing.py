"""SymPy expressions as text that the parser of entries reads back."""

import sympy
from flint import fmpq
from sympy.printing.str import StrPrinter


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, x: sympy.Rational) -> str:
        return str(fmpq(int(x.p), int(x.q)))  # Python refuses to print very long integers.

    _print_Integer = _print_Rational

    def _print_Determinant(self, x: sympy.Determinant) -> str:
        rows = (", ".join(map(written, row)) for row in x.arg.tolist())
        return f"Determinant(Matrix([[{'], ['.join(rows)}]]))"


def written(x: sympy.Expr) -> str:
    # SymPy sorts terms by their numerical values, for which it would isolate every root.
    return str(_Printer({"order": "none" if x.has(sympy.CRootOf) else None}).doprint(x))
