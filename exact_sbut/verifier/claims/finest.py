"""Whether the blocks of a triangular form are finest."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate

import sympy

from exact_sbut.algebra.numbers import DegreeError
from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.errors import UndecidedError
from exact_sbut.phrases import counted
from exact_sbut.verifier.claims.inquiry import Inquiry
from exact_sbut.verifier.forms.basis import Basis, Forms
from exact_sbut.verifier.forms.blocks import below, components, ranges
from exact_sbut.verifier.forms.enclosed import EnclosedForms
from exact_sbut.verifier.numbers import columns as sparse
from exact_sbut.verifier.numbers.columns import Columns, Part
from exact_sbut.verifier.numbers.fields import QUICK, SmallField, product
from exact_sbut.verifier.witnesses import BetterBasis, Finding, InvariantSubspace


def judge_finest(inquiry: Inquiry, forms: Forms, sizes: Sequence[int]) -> Finding:
    if max(sizes) == 1:
        return Finding(True, "Every block has size 1.")
    blocks = [(number, block) for number, block in enumerate(ranges(sizes)) if len(block) > 1]
    for number, block in blocks:
        if len(groups := components(block, forms.nonzero)) > 1:
            return _split(forms, number, block, [{j - block[0]: 1} for j in groups[0]])
    reference = inquiry.reference
    length = len(reference.block_sizes)
    if reference.finest and length < len(sizes):
        raise AssertionError("a triangular form has more blocks than one that was proved finest")
    if reference.finest and length == len(sizes):
        # Jordan-Hölder: a chain of invariant subspaces that is as long as a composition series is one.
        return Finding(True, f"Every finest form has {counted(length, 'block')}, and so has this one.")
    if length > len(sizes) and (len(sizes) == 1 or (reference.finest and isinstance(forms, EnclosedForms))):
        with suppress(UndecidedError):
            if found := _borrowed(inquiry, forms, sizes):
                return found
    unsettled = []
    for number, block in blocks:
        finding = None
        with suppress(DegreeError, UndecidedError):
            finding = _judge_block(inquiry, forms, number, block)
        if finding and not finding.holds:
            return finding
        unsettled += [] if finding else [number]
    if length > len(sizes):
        better = BetterBasis(
            reference.T, reference.block_sizes, reference.links, reference.dependencies, (), frozenset()
        )
        return Finding(
            False, f"Another basis gives {length} blocks, and this one gives {len(sizes)}.", better
        )
    if unsettled:
        return Finding(None, f"Block {unsettled[0]} was neither split nor proved simple in this field.")
    return Finding(True, "Each block was proved to have no invariant subspace.")


def _judge_block(inquiry: Inquiry, forms: Forms, number: int, block: range) -> Finding | None:
    pieces = forms.diagonal_block(block)
    result = inquiry.decompose([sparse.square(piece) for piece in pieces])
    if len(result.block_sizes) == 1:
        return Finding(True, "") if result.finest else None
    parts: dict[Part, Columns] = {(k, ()): piece for k, piece in enumerate(pieces)}
    return _split(forms, number, block, _checked_columns(inquiry, result, parts)[: result.block_sizes[0]])


def _checked_columns(inquiry: Inquiry, result: Decomposition, parts: dict[Part, Columns] | None) -> Columns:
    """The result's basis. Its certificate is the proof, and this is a second check."""
    columns = sparse.columns_of(result.size, result.basis_entries())
    forms = inquiry.forms(Basis(columns), parts, lambda _: True)
    if below(result.block_sizes, forms.nonzero):
        raise AssertionError("a subspace that was certified invariant failed its check")
    return columns


def _split(forms: Forms, number: int, block: range, weights: Columns) -> Finding:
    basis = forms.basis
    if all(list(w.values()) == [1] for w in weights):
        vectors, coordinates = [basis.given[block[j]] for w in weights for j in w], weights
    else:
        vectors = product(forms.size, [basis.columns[j] for j in block], weights)
        factors = [sparse.shrinking(vector) for vector in vectors]
        vectors = list(map(sparse.scaled, vectors, factors))
        coordinates = [basis.as_given(w, block[0]) for w in map(sparse.scaled, weights, factors)]
    witness = InvariantSubspace(
        number, sparse.sympy_matrix(forms.size, vectors), sparse.sympy_matrix(len(block), coordinates)
    )
    return refuted(witness, len(block))


def _borrowed(inquiry: Inquiry, forms: Forms, sizes: Sequence[int]) -> Finding | None:
    """A block of the reference that lies inside a larger one of ours. It needs no arithmetic in T's field.

    If it reaches just to our block b, and all that it drives stops short of b, then it spans an invariant
    subspace with our blocks before b. It adds something to them, and not enough to fill b.
    """
    reference, stops, reach = inquiry.reference, list(accumulate(sizes)), list[int]()
    columns = _checked_columns(inquiry, reference, None)
    for k, block in enumerate(ranges(reference.block_sizes)):
        vectors = [columns[j] for j in block]
        reach.append(b := forms.reach(vectors, stops) if isinstance(forms, EnclosedForms) else 0)
        if len(block) < sizes[b] and all(reach[i] < b for i, j in reference.links if j == k):
            coordinates = _coordinates(forms, vectors, ranges(sizes)[b])
            return refuted(
                InvariantSubspace(b, sparse.sympy_matrix(forms.size, vectors), coordinates), sizes[b]
            )
    return None


def _coordinates(forms: Forms, vectors: Columns, block: range) -> sympy.Matrix | None:
    with suppress(DegreeError):
        span = forms.basis.columns[: block.stop]
        field = SmallField(forms.size, sparse.entries_of(span, vectors), QUICK)
        solved = field.vectors(field.solve(span, field.flat(vectors)))
        weights = ({i - block[0]: x for i, x in w.items() if i in block} for w in solved)
        return sparse.sympy_matrix(len(block), [forms.basis.as_given(w, block[0]) for w in weights])
    return None


def refuted(witness: InvariantSubspace, size: int) -> Finding:
    block, dimension = witness.block, witness.vectors.cols
    reason = f"Block {block}, of size {size}, has an invariant subspace of dimension {dimension}."
    return Finding(False, reason, witness)
