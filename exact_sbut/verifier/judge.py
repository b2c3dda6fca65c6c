"""The public call, and the order in which the verdicts are reached."""

from collections.abc import Sequence
from typing import Any

import sympy

from exact_sbut.engine.problem import pose
from exact_sbut.engine.work import Progress, Work
from exact_sbut.errors import UndecidedError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.coerce import as_matrices
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.verifier.arguments import checked_basis, checked_forms, checked_sizes
from exact_sbut.verifier.blocks import below, finest_cut, links_of
from exact_sbut.verifier.coupling import Coupling
from exact_sbut.verifier.finest import judge_finest
from exact_sbut.verifier.forms import Forms, Singular
from exact_sbut.verifier.inquiry import Inquiry, basis_of
from exact_sbut.verifier.report import short
from exact_sbut.verifier.separation import TOO_LARGE
from exact_sbut.verifier.slips import Goal, find_slips
from exact_sbut.verifier.vectors import Pair, columns_of, irrational, parts_of, sympy_matrix
from exact_sbut.verifier.verdicts import Verification
from exact_sbut.verifier.witnesses import EntryBelowBlocks, Finding, NullVector, Slip, WrongEntry

NOT_TRIANGULAR = Finding(None, "Only a triangular form is judged for this.")
NOT_FINEST = Finding(None, "Only a finest form is judged for this.")
NO_INVERSE = Finding(None, "There are no forms to compare them with.")
LATER = ("finest", "minimal_dependencies", "minimal_links")
SINGULAR = "T is singular: column {} {}. A vector may be repeated or miscopied."


def verify(
    matrices: Any,
    T: Any,
    block_sizes: Sequence[int] | None = None,
    field: str = "complex",
    *,
    transformed: Any = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Judge the basis T: is every T⁻¹BT block upper triangular, finest, and least in dependencies and links?

    The columns of T are the basis, and its entries are numbers in ``field``. Without ``block_sizes`` the
    smallest blocks that make the forms triangular are taken. ``transformed`` holds a claimed T⁻¹BT for each
    matrix. With symbols in the matrices, each verdict is about the whole family.

    Raises InputError for bad input, and TimeLimitError soon after ``time_limit`` seconds.

    >>> A, B = [[2, 1], [-1, 0]], [[1, 2], [0, -1]]
    >>> v = verify([A, B], [[1, 0], [-1, 1]])
    >>> v.block_sizes, v.triangular, v.finest, v.minimal_dependencies, v.minimal_links
    ((1, 1), True, True, True, True)
    >>> verify([A, B], [[1, 0], [1, 1]], [1, 1]).witnesses
    {'triangular': EntryBelowBlocks(matrix=0, row=1, column=0, value=-4)}
    """
    work = Work(field, seed, time_limit, progress)
    work.stage("reading the entries")
    given = as_matrices(matrices)
    basis = checked_basis(T, given[0], field)
    sizes = None if block_sizes is None else checked_sizes(block_sizes, basis.size)
    claimed = None if transformed is None else checked_forms(transformed, given)
    pose(given, field)  # Refuses the matrices that `decompose` would.
    return _verify(Inquiry(given, work, time_limit), basis, sizes, claimed)


def _verify(
    inquiry: Inquiry,
    matrix: ExactMatrix,
    claimed_sizes: tuple[int, ...] | None,
    claimed: list[ExactMatrix] | None,
) -> Verification:
    work, basis = inquiry.work, basis_of(columns_of(matrix.size, matrix.entries))
    work.stage("transforming the matrices")
    findings = dict.fromkeys(("triangular", *LATER), NOT_TRIANGULAR)
    findings |= {"transformed_matches": NO_INVERSE} if claimed else {}
    try:
        forms = inquiry.forms(
            basis, None, lambda places: bool(claimed_sizes and below(claimed_sizes, places))
        )
    except Singular as singular:
        weights = singular.weights
        witness = NullVector(sympy_matrix(basis.size, [basis.as_given(weights)]))
        findings["triangular"] = Finding(False, "T has no inverse.", witness)
        cause = "is zero" if len(weights) == 1 else "is a combination of those before it"
        slip = Slip("singular", SINGULAR.format(max(weights), cause))
        return Verification(findings, work.field, claimed_sizes or (), slips=(slip,))
    except UndecidedError as error:
        findings["triangular"] = _undecided(error)
        return Verification(findings, work.field, claimed_sizes or ())
    sizes = claimed_sizes or finest_cut(basis.size, forms.nonzero)
    findings["triangular"] = _judge_triangular(inquiry, forms, sizes)
    if claimed:
        work.stage("comparing the claimed forms")
        findings["transformed_matches"] = _judge_claimed(inquiry, forms, claimed)
    links, slips = frozenset[Pair](), tuple[Slip, ...]()
    if findings["triangular"].holds:
        links = links_of(sizes, forms.nonzero)
        findings |= _judge_blocks(inquiry, forms, sizes)
    if findings["triangular"].holds is False or (findings["finest"].holds is False and not claimed_sizes):
        work.stage("looking for a slip")
        slips = find_slips(inquiry, forms, Goal(sizes, bool(claimed_sizes)), matrix.decimals)
    reference = vars(inquiry).get("reference")
    combination = reference.combinations[0] if reference and reference.combinations else None
    argument = "appendix" if combination else "certificate" if reference else "direct"
    return Verification(findings, work.field, sizes, links, argument, combination, slips)


def _undecided(cause: object) -> Finding:
    sentence = str(cause)
    return Finding(None, f"{sentence[0].upper()}{sentence[1:]}.")


def _value(inquiry: Inquiry, forms: Forms, k: int, place: Pair) -> Any:
    """An entry of form k, with its symbols."""
    entries = irrational(inquiry.matrices[k].entries.values())
    symbols = {symbol.name: symbol for x in entries for symbol in x.free_symbols}
    terms = (
        to_sympy(forms.entry(part, *place)) * sympy.Mul(*(symbols[name] ** power for name, power in part[1]))
        for part in forms.parts
        if part[0] == k
    )
    return sympy.Add(*terms)


def _judge_triangular(inquiry: Inquiry, forms: Forms, sizes: tuple[int, ...]) -> Finding:
    if wrong := below(sizes, forms.nonzero):
        k = forms.nonzero[wrong[0]][0]
        value = _value(inquiry, forms, k, wrong[0])
        reason = f"Entry {wrong[0]} of T^-1 B{k} T is below the blocks, and is {short(value)}."
        return Finding(False, reason, EntryBelowBlocks(k, *wrong[0], value))
    if not forms.complete:
        return _undecided(TOO_LARGE)
    if len(sizes) == 1:
        return Finding(True, "T is invertible, and there is only one block.")
    return Finding(True, "Every entry below the blocks is exactly zero.")


def _judge_claimed(inquiry: Inquiry, forms: Forms, claimed: list[ExactMatrix]) -> Finding:
    parts, finding = parts_of(claimed), Finding(True, "Each is exactly T^-1 B T.")
    for part in sorted({*parts, *forms.parts}):
        inquiry.work.tick()
        try:
            place = forms.difference(part, parts.get(part, [{}] * forms.size))
        except UndecidedError as error:
            finding, place = _undecided(error), None
        if place is not None:
            k = part[0]
            value, written = _value(inquiry, forms, k, place), to_sympy(claimed[k].entries.get(place, 0))
            reason = f"Entry {place} of T^-1 B{k} T is {short(value)}, not {short(written)}."
            return Finding(False, reason, WrongEntry(k, *place, value, written))
    return finding


def _judge_blocks(inquiry: Inquiry, forms: Forms, sizes: tuple[int, ...]) -> dict[str, Finding]:
    inquiry.work.stage("judging the blocks")
    finest = judge_finest(inquiry, forms, sizes)
    if not finest.holds:
        return dict(zip(LATER, (finest, NOT_FINEST, NOT_FINEST)))
    coupling = Coupling(inquiry, forms, sizes)
    inquiry.work.stage("judging the dependencies")
    dependencies = coupling.judge_dependencies()
    inquiry.work.stage("judging the links")
    return dict(zip(LATER, (finest, dependencies, coupling.judge_links(dependencies.holds))))
