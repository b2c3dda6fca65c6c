"""Whether the forms are block upper triangular, and whether they are the ones that were claimed."""

import sympy

from exact_sbut.errors import UndecidedError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.verifier.claims.inquiry import Inquiry
from exact_sbut.verifier.forms.basis import Forms
from exact_sbut.verifier.forms.blocks import below
from exact_sbut.verifier.numbers.columns import Pair, irrational, parts_of
from exact_sbut.verifier.numbers.printing import short
from exact_sbut.verifier.numbers.separation import TOO_LARGE
from exact_sbut.verifier.witnesses import EntryBelowBlocks, Finding, WrongEntry


def undecided(cause: object) -> Finding:
    sentence = str(cause)
    return Finding(None, f"{sentence[0].upper()}{sentence[1:]}.")


def _value(inquiry: Inquiry, forms: Forms, k: int, place: Pair) -> sympy.Expr:
    """An entry of form k, with its symbols."""
    entries = irrational(inquiry.matrices[k].entries.values())
    symbols = {symbol.name: symbol for x in entries for symbol in x.free_symbols}
    terms = (
        to_sympy(forms.entry(part, *place)) * sympy.Mul(*(symbols[name] ** power for name, power in part[1]))
        for part in forms.parts
        if part[0] == k
    )
    return sympy.Add(*terms)


def judge_triangular(inquiry: Inquiry, forms: Forms, sizes: tuple[int, ...]) -> Finding:
    if wrong := below(sizes, forms.nonzero):
        k = forms.nonzero[wrong[0]][0]
        value = _value(inquiry, forms, k, wrong[0])
        reason = f"Entry {wrong[0]} of T^-1 B{k} T is below the blocks, and is {short(value)}."
        return Finding(False, reason, EntryBelowBlocks(k, *wrong[0], value))
    if not forms.complete:
        return undecided(TOO_LARGE)
    if len(sizes) == 1:
        return Finding(True, "T is invertible, and there is only one block.")
    return Finding(True, "Every entry below the blocks is exactly zero.")


def judge_claimed(inquiry: Inquiry, forms: Forms, claimed: list[ExactMatrix]) -> Finding:
    parts, finding = parts_of(claimed), Finding(True, "Each is exactly T^-1 B T.")
    for part in sorted({*parts, *forms.parts}):
        inquiry.work.tick()
        try:
            place = forms.difference(part, parts.get(part, [{}] * forms.size))
        except UndecidedError as error:
            finding, place = undecided(error), None
        if place is not None:
            k = part[0]
            value, written = _value(inquiry, forms, k, place), to_sympy(claimed[k].entries.get(place, 0))
            reason = f"Entry {place} of T^-1 B{k} T is {short(value)}, not {short(written)}."
            return Finding(False, reason, WrongEntry(k, *place, value, written))
    return finding
