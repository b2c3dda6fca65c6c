"""A verification as a page of text, and as JSON data."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import fields
from textwrap import shorten
from typing import TYPE_CHECKING, Any

import sympy
from flint import fmpq
from sympy.printing.str import StrPrinter

from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.phrases import counted
from exact_sbut.results.summary import FIELD_NAMES, listed_sizes, table
from exact_sbut.verifier.balls import approximately
from exact_sbut.verifier.blocks import ranges
from exact_sbut.verifier.vectors import Pair
from exact_sbut.verifier.witnesses import BetterBasis, InvariantSubspace, NullVector, Slip, Witness

if TYPE_CHECKING:
    from exact_sbut.verifier.verdicts import Verification

FORMAT = "exact-sbut verification"
VERSION = 1
TITLES = {
    "triangular": "Triangular",
    "finest": "Finest",
    "minimal_dependencies": "Fewest dependencies",
    "minimal_links": "Fewest links",
    "transformed_matches": "Claimed forms",
}
KINDS = {
    "NullVector": "null_vector",
    "EntryBelowBlocks": "entry_below_blocks",
    "WrongEntry": "wrong_entry",
    "InvariantSubspace": "invariant_subspace",
    "BetterBasis": "better_basis",
}
MAX_SHOWN, MAX_WIDTH, MAX_DENSE = 12, 160, 40


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, x: Any) -> str:
        return str(fmpq(int(x.p), int(x.q)))  # Python refuses to print very long integers.

    _print_Integer = _print_Rational

    def _print_Determinant(self, x: Any) -> str:
        rows = (", ".join(map(text, row)) for row in x.arg.tolist())
        return f"Determinant(Matrix([[{'], ['.join(rows)}]]))"


def text(x: Any) -> str:
    # SymPy sorts terms by their numerical values, for which it would isolate every root.
    x = to_sympy(x)
    return str(_Printer({"order": "none" if x.has(sympy.CRootOf) else None}).doprint(x))


def short(x: Any) -> str:
    written = text(x)
    if len(written) <= 100:
        return written
    rounded = None if to_sympy(x).free_symbols else approximately(x)
    return f"a long expression (about {rounded})" if rounded else "a long expression"


def _entries(matrix: Any) -> dict[Pair, str]:
    return {place: text(x) for place, x in sorted(matrix.todok().items())}


def _pairs(pairs: Collection[Pair]) -> str:
    return ", ".join(map(str, sorted(pairs)[:MAX_SHOWN])) + ", ..." * (len(pairs) > MAX_SHOWN)


def _vectors(title: str, matrix: Any) -> list[str]:
    if matrix.cols > MAX_SHOWN or matrix.rows > MAX_DENSE:
        return []
    return [title, *(f"  ({', '.join(map(text, column))})" for column in zip(*matrix.tolist()))]


def _basis(title: str, matrix: Any, sizes: tuple[int, ...]) -> list[str]:
    if matrix.rows > MAX_SHOWN:
        return []
    offsets = [0, *(block.stop for block in ranges(sizes))]
    return [title, *table(_entries(matrix), (0, matrix.rows), offsets)]


def _slip(slip: Slip) -> list[str]:
    """A repair is shown only if the message does not already tell how to write it down."""
    is_new = slip.kind in ("rounded", "inverse") and slip.T is not None
    lines = _basis("That T is:", slip.T, slip.block_sizes or ()) if is_new else []
    fits = all(len(line) <= MAX_WIDTH for line in lines)
    return [f"Likely slip: {slip.message}", *(f"  {line}" for line in lines if fits)]


def _shown(name: str, witness: Witness, repeated: bool) -> list[str]:
    """What the reason leaves out. The reasons for entries give all of their witnesses."""
    lead, lines = [], []
    if isinstance(witness, NullVector):
        lines = _vectors("T takes this vector to zero:", witness.vector)
    elif isinstance(witness, InvariantSubspace):
        lines = _vectors(
            "With the earlier blocks, it is spanned by:" if witness.block else "It is spanned by:",
            witness.vectors,
        )
    elif isinstance(witness, BetterBasis):
        noun = "links" if name == "minimal_links" else "dependencies"
        lead = [f"Needless {noun}: {_pairs(witness.needless)}"] * bool(witness.needless)
        if repeated:
            lines = ["The same better T shows this."]
        else:
            links = f"links {_pairs(witness.links)}" if witness.links else "no link"
            lines = _basis(f"A better T, with {links}:", witness.T, witness.block_sizes)
    else:
        return []
    if not lines or max(map(len, lines)) > MAX_WIDTH:
        lines = [f'The witness is too large to show: use .witnesses["{name}"], or --json.']
    return lead + lines


def summary(result: Verification) -> str:
    lines = [f"Block sizes over {FIELD_NAMES[result.field]}: {listed_sizes(result.block_sizes) or 'unknown'}"]
    if result.triangular:
        dependencies = counted(len(result.dependencies), "dependency", "dependencies")
        lines.append(f"{dependencies}, {counted(len(result.links), 'link')}")
    earlier = None
    for name, reason in result.reasons.items():
        verdict = {True: "proved", False: "refuted", None: "undecided"}[getattr(result, name)]
        lines.append(f"{TITLES[name]}: {verdict}. {reason}")
        if witness := result.witnesses.get(name):
            basis = getattr(witness, "T", None)
            lines += [f"  {line}" for line in _shown(name, witness, basis is not None and basis == earlier)]
            earlier = basis
    if result.combination:
        combination = shorten(" + ".join(f"{c} B{k}" for k, c in enumerate(result.combination)), 100)
        lines.append(f"Argument: the paper's appendix. The combination {combination} is not derogatory,")
        lines.append("  so its spectral projections give every invariant subspace, and the least order.")
    elif result.argument == "certificate":
        lines.append("Argument: comparison with a certified form, which needs no non-derogatory combination.")
    return "\n".join(lines + [line for slip in result.slips for line in _slip(slip)])


def _plain(value: Any) -> Any:
    if isinstance(value, sympy.MatrixBase):
        entries, (height, width) = _entries(value), value.shape
        if height <= MAX_DENSE:
            return [[entries.get((i, j), "0") for j in range(width)] for i in range(height)]
        shape = {"size": height} if height == width else {"rows": height, "columns": width}
        return {**shape, "entries": [[i, j, x] for (i, j), x in entries.items()]}
    if isinstance(value, frozenset):
        return sorted(map(list, value))
    if isinstance(value, tuple):
        return list(value)
    return text(value) if isinstance(value, sympy.Basic) else value


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: _plain(getattr(record, field.name)) for field in fields(record)}


def to_dict(result: Verification) -> dict[str, Any]:
    keys = ("field", "block_sizes", "links", "dependencies", *TITLES, "argument", "combination", "reasons")
    return {
        "format": FORMAT,
        "version": VERSION,
        **{key: _plain(getattr(result, key)) for key in keys},
        "witnesses": {
            name: {"kind": KINDS[type(w).__name__], **_fields(w)} for name, w in result.witnesses.items()
        },
        "slips": [_fields(slip) for slip in result.slips],
    }
