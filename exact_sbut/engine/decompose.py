"""The public calls, and the order in which the engine's parts run."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from exact_sbut.engine.basis.orbits import in_order, write_form
from exact_sbut.engine.basis.orthogonal import orthogonalize
from exact_sbut.engine.basis.small_entries import tidy
from exact_sbut.engine.blocks.jordan import jordan_blocks
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.blocks.three_steps import three_steps
from exact_sbut.engine.coupling.larger_field import over_larger_field
from exact_sbut.engine.coupling.least import Trade, least_coupled
from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.engine.frame import Frame, complex_parts
from exact_sbut.engine.numbers_apart import decompose_apart
from exact_sbut.engine.problem import Problem, pose
from exact_sbut.engine.proofs.claims import prove
from exact_sbut.engine.unitary import unitary_form, with_cost
from exact_sbut.engine.work import Progress, Work
from exact_sbut.errors import InputError, UndecidedError
from exact_sbut.inputs.coerce import MatricesLike, MatrixLike, as_matrices, as_matrix
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.inputs.rounding import NO_ROUNDING, Rounding, as_written, recognized

if TYPE_CHECKING:
    import sympy

DEROGATORY = 'Every combination drawn was derogatory, so the blocks may not be finest: use method="auto".'
ADJOINED = 'A number was adjoined to save links, which can make T long: prefer="small" adjoins none.'


def decompose(
    matrices: MatricesLike,
    field: str = "complex",
    method: str = "auto",
    seed: int = 0,
    *,
    orthogonal: bool = False,
    time_limit: float | None = None,
    progress: Progress | None = None,
    prefer: str = "auto",
    unitary: bool = False,
    recognize: bool = False,
    generic: bool = False,
) -> Decomposition:
    """The basis that makes square matrices block upper triangular with the finest blocks and least coupling.

    ``field`` is "rational", "real" or "complex". ``method="jordan"`` runs the three steps of Brady, Zhang and
    Motter (arXiv:2106.13220) alone. The ``seed`` can change the basis, but not what is true of it.
    ``orthogonal`` asks for orthogonal columns, and needs real symmetric matrices. ``progress`` is called with
    the name of each stage.

    ``unitary`` gives exactly orthonormal columns. If the algebra is closed under the adjoint, the form is
    block diagonal and isomorphic blocks are equal. Otherwise it is Schur-like, and can have more links.

    With symbols, T is constant and serves for all their values. With ``generic`` it may depend on them, and
    the claims hold at each value where none of the result's ``conditions`` is zero.

    Decimals are exact as written, and the result says if they look rounded. With ``recognize`` they stand for
    nearby fractions, radicals and roots of unity, which ``recognized`` lists; the claims are about those.

    Fewer links can need larger entries. ``prefer="auto"`` pays that price only for the provably fewest links,
    "small" never does, and "links" always does. The blocks and the dependencies come first in each case.

    Raises InputError for bad input, and TimeLimitError soon after ``time_limit`` seconds.

    >>> d = decompose([[[2, 1], [-1, 0]], [[1, 2], [0, -1]]])
    >>> d.block_sizes, sorted(d.links), d.finest
    ((1, 1), [(0, 1)], True)
    >>> d.T.tolist(), d.transformed[0].tolist()
    ([[1, 0], [-1, 1]], [[1, 1], [0, 1]])
    """
    if method not in ("auto", "jordan"):
        raise InputError(f'method={method!r:.40} must be "auto" or "jordan"')
    work = Work(field, seed, time_limit, progress, prefer)
    work.stage("reading the entries")
    exact = as_matrices(matrices)
    if unitary and method != "auto":
        raise InputError('a unitary basis needs method="auto"')
    exact, rounding = recognized(exact) if recognize else (exact, as_written(exact))
    if generic and _has_symbols(exact):
        given = {f'field="{field}"': field != "complex", 'method="jordan"': method != "auto"}
        for option, is_given in (given | {"orthogonal": orthogonal, "unitary": unitary}).items():
            if is_given:
                raise InputError(f"generic cannot go with {option} when the matrices hold symbols")
        return _generic(exact, work, rounding)
    result = _unitary(exact, work) if unitary else _general(exact, method, work, orthogonal=orthogonal)
    if result.symbols and field == "complex" and result.finest and max(result.block_sizes) > 1:
        from exact_sbut.engine.generic.hint import NOTE, splits_further

        if splits_further(result._form, result._family):
            result = _noted(result, NOTE)
    return result if rounding == NO_ROUNDING else replace(result, _rounding=rounding)


def _noted(result: Decomposition, note: str) -> Decomposition:
    return replace(result, _evidence=replace(result._evidence, notes=(*result._evidence.notes, note)))


def _has_symbols(exact: list[ExactMatrix]) -> bool:
    return any(getattr(x, "free_symbols", None) for matrix in exact for x in matrix.entries.values())


def _generic(exact: list[ExactMatrix], work: Work, rounding: Rounding) -> Decomposition:
    from exact_sbut.engine.generic.search import decompose_generic

    constant = _general(exact, "auto", work)._form if len(exact) > 1 else None
    return decompose_generic(exact, constant, work, rounding)


def _unitary(exact: list[ExactMatrix], work: Work) -> Decomposition:
    form, family, evidence = unitary_form(exact, work)
    if form.links:
        work.random.seed(work.seed)  # The comparison is with what the user gets without the option.
        evidence = with_cost(evidence, len(form.links), len(_general(exact, "auto", work).links))
    return Decomposition(form, family, evidence, work.seed, unitary=True)


def _general(exact: list[ExactMatrix], method: str, work: Work, *, orthogonal: bool = False) -> Decomposition:
    field, prefer = work.field, work.prefer
    if method == "auto" and not orthogonal and (apart := decompose_apart(exact, work)):
        return apart
    problem = pose(exact, field)
    if orthogonal and not (method == "auto" and problem.field.generator.is_real() and problem.is_symmetric()):
        raise InputError(
            'an orthogonal basis needs real symmetric matrices, and method="auto": for others, try unitary'
        )
    frame = Frame.of(problem)
    if method == "jordan":
        return _by_three_steps(problem, frame, work)
    result = _by_stages(problem, frame, trade := Trade(), work, orthogonal=orthogonal)
    if prefer != "small" and (larger := over_larger_field(exact, problem, frame, trade.offers, field)):
        other = _by_stages(*larger, Trade(), work)
        if _coupling(other) < _coupling(result) and (other.minimal_links or prefer == "links"):
            return _noted(other, ADJOINED)
    if prefer == "auto" and trade.paid and not result.minimal_links:  # The proof that was paid for failed.
        work.prefer = "small"
        work.random.seed(work.seed)
        return _by_stages(problem, Frame.of(problem), Trade(), work)
    return result


def _coupling(result: Decomposition) -> tuple[bool, bool, int, int]:
    return not result.finest, not result.minimal_dependencies, len(result.dependencies), len(result.links)


def _by_stages(
    problem: Problem, frame: Frame, trade: Trade, work: Work, *, orthogonal: bool = False
) -> Decomposition:
    series = Series(frame, work)
    blocks = series.simple_blocks()  # 1. Simple blocks, in triangular order.
    blocks = least_coupled(series, blocks, trade)  # 2. The same, with the least coupling that is found.
    if orthogonal and not orthogonalize(frame, blocks, problem.field, work):
        raise UndecidedError("no orthogonal basis was found for a set of conjugate blocks")
    form = write_form(problem, frame, blocks, work, "kept" if orthogonal else "small")  # 3. T and the forms.
    evidence = prove(form, complex_parts(blocks), work)  # 4. Proofs that the checker has passed.
    return Decomposition(form, problem.family, evidence, work.seed)


def _by_three_steps(problem: Problem, frame: Frame, work: Work) -> Decomposition:
    steps = three_steps(frame, len(problem.matrices), work)
    tidy(frame, steps.blocks, work)
    blocks = in_order(frame, steps.blocks)
    form = write_form(problem, frame, blocks, work)
    evidence = prove(form, complex_parts(blocks), work, obstacle=DEROGATORY if steps.derogatory else None)
    return Decomposition(
        form, problem.family, evidence, work.seed, (steps.first, steps.second), steps.derogatory
    )


def jordan_form(matrix: MatrixLike, *, time_limit: float | None = None) -> tuple[sympy.Matrix, sympy.Matrix]:
    """SymPy matrices P and J with M = P J P⁻¹, for a square matrix of algebraic numbers or symbols.

    Eigenvalues come by the degree of their polynomial, rational ones ascending, and longer chains first.
    With symbols they are in SymPy's order, and the form is that for general values: it holds where none of
    ``decompose([M], generic=True).conditions`` is zero.

    >>> P, J = jordan_form([[3, 1, 0], [-1, 1, 0], [0, 0, 5]])
    >>> J.tolist()
    [[2, 1, 0], [0, 2, 0], [0, 0, 5]]
    >>> jordan_form([[0, 2], [1, 0]])[1].tolist()
    [[-sqrt(2), 0], [0, sqrt(2)]]
    """
    work = Work(time_limit=time_limit)
    if _has_symbols([exact := as_matrix(matrix)]):
        from exact_sbut.engine.generic.search import jordan_form_generic

        return jordan_form_generic(exact, work)
    problem = pose([exact], "complex")
    frame = Frame.of(problem)
    chains = jordan_blocks(frame, list(range(len(frame.basis))), {0: 1}, work)
    blocks = [level for chain in chains for level in chain]
    form = write_form(problem, frame, blocks, work, "jordan")
    result = Decomposition(
        form, problem.family, prove(form, {}, work, obstacle="Only the form is needed."), 0
    )
    return result.T, result.transformed[0]
