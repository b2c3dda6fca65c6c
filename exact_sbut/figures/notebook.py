"""Prose and matrices as the rows of one formula, which is all that a notebook's LaTeX output can be."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from exact_sbut.figures.arrays import Array
from exact_sbut.figures.formulas import formula
from exact_sbut.figures.metrics import wrap
from exact_sbut.figures.notation import Notation
from exact_sbut.phrases import counted
from exact_sbut.verifier.report import TITLES
from exact_sbut.verifier.verdicts import Verification
from exact_sbut.verifier.witnesses import BetterBasis, InvariantSubspace, NullVector

_LONGEST = 20_000
_ESCAPES = {c: "\\" + c for c in "#%_{}&$"} | {
    "<": r"\lt ",
    ">": r"\gt ",
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"\sim ",
    "`": "'",
    "⁻¹": "^{-1}",
    "ᵀ": r"^{\mathsf{T}}",
}


def prose(sentences: Iterable[str]) -> list[str]:
    return [_words(line) for sentence in sentences for line in textwrap.wrap(sentence, 100)]


def _words(text: str) -> str:
    """MathJax takes no escapes inside its text, and a notebook would read some characters as HTML."""
    runs = re.split(f"({'|'.join(map(re.escape, _ESCAPES))})", text)
    return "".join(
        f"{{{_ESCAPES[run]}}}" if k % 2 else rf"\text{{{run}}}" for k, run in enumerate(runs) if run
    )


def whole_formula(rows: Sequence[str], notation: Notation) -> str | None:
    """The rows and then their legend, or None if that is too long to be worth reading."""
    rows = list(rows)
    for line in (line for paragraph in notation.legend() for line in wrap(paragraph, 50)):
        runs = "".join(line).split("$")
        rows.append("".join(run if k % 2 else _words(run) for k, run in enumerate(runs)))
    spaced = "".join(row + (" \\\\[1ex]\n" if r"\left" in row else " \\\\\n") for row in rows[:-1])
    text = f"$\\displaystyle \\begin{{array}}{{l}}\n{spaced}{rows[-1]}\n\\end{{array}}$"
    return text if len(text) <= _LONGEST else None


def verification_formula(result: Verification) -> str | None:
    """Each verdict with its reason, and under it the vectors or the better basis that refute it."""
    shown = [getattr(w, name, None) for w in result.witnesses.values() for name in ("T", "vector", "vectors")]
    notation = Notation(symbol for matrix in shown if matrix is not None for symbol in matrix.free_symbols)
    sizes = ", ".join(map(str, result.block_sizes)) or "unknown"
    links = f" Links: {len(result.links):,}." * bool(result.triangular)
    rows = prose([f"Block sizes over the {result.field} numbers: {sizes}.{links}"])
    for name, reason in result.reasons.items():
        verdict = {True: "proved", False: "refuted", None: "undecided"}[getattr(result, name)]
        rows += prose([f"{TITLES[name]}: {verdict}. {reason}"])
        rows += [row for row in _witness(result.witnesses.get(name), notation) if row not in rows]
    if result.argument != "direct":
        used = "the paper's appendix" if result.argument == "appendix" else "comparison with a certified form"
        rows += prose([f"Argument: {used}."])
    return whole_formula(rows + prose(f"Likely slip: {slip.message}" for slip in result.slips), notation)


def _witness(witness: object, notation: Notation) -> list[str]:
    """The witnesses that are single entries are given in full by their reasons."""
    if isinstance(witness, NullVector):
        return [rf"T\,{_vectors(witness.vector, notation)} = 0"]
    if isinstance(witness, InvariantSubspace):
        lead = "With the earlier blocks, it is spanned by " if witness.block else "It is spanned by "
        return [_words(lead) + _vectors(witness.vectors, notation)]
    if isinstance(witness, BetterBasis):
        offsets = list(accumulate(witness.block_sizes))
        array = Array.of("T'", witness.T.rows, dict(witness.T.todok()), notation, (), offsets)
        needless = ", ".join(map(str, sorted(witness.needless)))
        better = _words(f"A better basis, with {counted(len(witness.links), 'link')}: ") + array.body()
        return [*prose([f"Needless: {needless}."] * bool(needless)), better]
    return []


def _vectors(matrix: Any, notation: Notation) -> str:
    columns = (
        ",\\ ".join(formula(notation.with_named_roots(x), False) for x in c) for c in zip(*matrix.tolist())
    )
    return ",\\ ".join(rf"({column})^{{\mathsf{{T}}}}" for column in columns)
