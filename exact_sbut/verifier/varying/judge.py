"""The verdicts on a basis that depends on the symbols, and the slips behind a refuted one."""

from collections.abc import Iterator
from contextlib import suppress

from exact_sbut.algebra.function_spans import transposed
from exact_sbut.algebra.functions import SizeError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.verifier.claims import slips
from exact_sbut.verifier.claims.inquiry import Inquiry
from exact_sbut.verifier.claims.triangular import entry_below, triangular, undecided, wrong_entry
from exact_sbut.verifier.findings import LATER, NO_INVERSE, NOT_FINEST, NOT_TRIANGULAR
from exact_sbut.verifier.forms.blocks import below, finest_cut, links_of
from exact_sbut.verifier.numbers import columns as written
from exact_sbut.verifier.numbers.values import distinct
from exact_sbut.verifier.varying.coupling import Coupling
from exact_sbut.verifier.varying.finest import judge_finest
from exact_sbut.verifier.varying.forms import Dependent, Forms, Setting
from exact_sbut.verifier.verdicts import Verification
from exact_sbut.verifier.witnesses import Finding, NullVector, Slip


def verify_varying(
    inquiry: Inquiry,
    basis: ExactMatrix,
    claimed_sizes: tuple[int, ...] | None,
    claimed: list[ExactMatrix] | None,
) -> Verification:
    work, sizes = inquiry.work, claimed_sizes or ()
    work.stage("transforming the matrices")
    setting = Setting(inquiry.matrices, basis, claimed or (), work)
    findings = dict.fromkeys(("triangular", *LATER), NOT_TRIANGULAR)
    findings |= {"transformed_matches": NO_INVERSE} if claimed else {}
    try:
        forms = setting.forms(setting.basis)
    except Dependent as dependent:
        witness = NullVector(setting.shown([dependent.weights]))
        findings["triangular"] = Finding(False, "T has no inverse, whatever the values.", witness)
        return Verification(findings, work.field, sizes, slips=(slips.singular(dependent.weights),))
    except SizeError as error:
        return Verification(findings | {"triangular": undecided(error)}, work.field, sizes)
    conditions = [*inquiry.conditions, *setting.field.conditions(forms.determinant)]
    sizes, links = sizes or finest_cut(basis.size, forms.nonzero), frozenset[written.Pair]()
    if wrong := below(sizes, forms.nonzero):
        (i, j), k = wrong[0], forms.nonzero[wrong[0]]
        findings["triangular"] = entry_below(
            k, (i, j), setting.field.expression(forms.forms[k][j][i]), conditions
        )
    else:
        links = links_of(sizes, forms.nonzero)
        findings |= {"triangular": triangular(sizes), **_judge_blocks(inquiry, setting, forms, sizes)}
    if claimed:
        work.stage("comparing the claimed forms")
        findings["transformed_matches"] = Finding(True, "Each is exactly T^-1 B T.")
        for k, (i, j) in _differences(setting, forms, claimed):
            value = setting.field.expression(forms.forms[k][j].get(i, setting.field.zero))
            stated = to_sympy(claimed[k].entries.get((i, j), 0))
            findings["transformed_matches"] = finding = wrong_entry(k, (i, j), value, stated, conditions)
            if not setting.lengths or getattr(finding.witness, "values", None) or i == j:
                break
            reason = (
                f"Entry {i, j} of T^-1 B{k} T depends on the lengths of the columns, which are not compared."
            )
            findings["transformed_matches"] = Finding(None, reason)
    found: tuple[Slip, ...] = ()
    if wrong or (findings["finest"].holds is False and not claimed_sizes):
        work.stage("looking for a slip")
        goal = slips.Goal(sizes, bool(claimed_sizes))
        found = slips.likeliest(list(_slips(inquiry, setting, forms, basis, goal)), goal)
    conditions += (x for needed in setting.needed for x in setting.field.conditions(needed))
    return Verification(findings, work.field, sizes, links, "generic", None, found, distinct(conditions))


def _judge_blocks(
    inquiry: Inquiry, setting: Setting, forms: Forms, sizes: tuple[int, ...]
) -> dict[str, Finding]:
    inquiry.work.stage("judging the blocks")
    finest, coupling = judge_finest(inquiry, setting, forms, sizes), (NOT_FINEST, NOT_FINEST)
    if finest.holds:
        inquiry.work.stage("judging the dependencies")
        try:
            coupling = Coupling(setting, forms, sizes).judge()
        except SizeError as error:
            coupling = undecided(error), undecided(error)
    return dict(zip(LATER, (finest, *coupling)))


def _differences(
    setting: Setting, forms: Forms, claimed: list[ExactMatrix]
) -> Iterator[tuple[int, written.Pair]]:
    for k, (form, stated) in enumerate(zip(forms.forms, map(setting.columns, claimed))):
        for j, (ours, theirs) in enumerate(zip(form, stated)):
            yield from ((k, (i, j)) for i in sorted({*ours, *theirs}) if ours.get(i) != theirs.get(i))


def _slips(
    inquiry: Inquiry, setting: Setting, forms: Forms, basis: ExactMatrix, goal: slips.Goal
) -> Iterator[Slip]:
    given = written.columns_of(basis.size, basis.entries)
    found = list(slips.misordered(given, forms.nonzero, goal))
    with suppress(SizeError):
        if sizes := goal.met(setting.forms(transposed(forms.basis)).nonzero):
            found.append(slips.repair("transpose", slips.TRANSPOSE, written.transposed(given), sizes))
        inverse = setting.solved(
            setting.span(forms.basis), [{j: setting.field.one} for j in range(basis.size)]
        )
        if inverse != transposed(forms.basis) and (sizes := goal.met(setting.forms(inverse).nonzero)):
            columns = written.columns_of(basis.size, setting.shown(inverse).todok())
            found.append(slips.repair("inverse", slips.INVERSE, columns, sizes))
    yield from found or slips.advice(inquiry, basis, goal)
