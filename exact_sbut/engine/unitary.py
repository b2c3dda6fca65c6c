"""A form with orthonormal columns. The field of the entries grows only where conjugate blocks need it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from exact_sbut.algebra.conjugation import conjugate_generator
from exact_sbut.algebra.numbers import DegreeError
from exact_sbut.checker.form import Form
from exact_sbut.engine.basis.copies import with_equal_copies
from exact_sbut.engine.basis.orbits import write_form
from exact_sbut.engine.basis.orthogonal import orthogonalize
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.least import least_coupled
from exact_sbut.engine.frame import Frame, complex_parts
from exact_sbut.engine.problem import Problem, pose
from exact_sbut.engine.proofs.claims import prove
from exact_sbut.engine.work import Work
from exact_sbut.errors import UndecidedError
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.phrases import counted
from exact_sbut.results.entries import Algebraic, F, Y
from exact_sbut.results.evidence import Evidence
from exact_sbut.results.family import Family
from exact_sbut.results.lengths import Lengths, is_quadratic_pair
from exact_sbut.results.unitary import UnitEntries

if TYPE_CHECKING:
    from sympy import Expr

# The Schur form of a general 3 × 3 matrix needs degree 6. That of a 4 × 4 one needs 24, which is too slow.
MAX_DEGREE = 16
TOO_LARGE = (
    f"unitary=True needs several roots of one polynomial here, in a field of degree over {MAX_DEGREE}: "
    "leave it out, and take the QR factorization of T from to_numpy()"
)


def unitary_form(matrices: Sequence[ExactMatrix], work: Work) -> tuple[Form, Family, Evidence]:
    numbers: list[Expr] = []
    while True:  # Each round enlarges the field, whose degree is limited.
        problem = _closed(matrices, numbers, work.field)
        series = Series(frame := Frame.of(problem), work)
        blocks = least_coupled(series, series.simple_blocks())
        work.stage("making the columns orthogonal")
        orthogonalize(frame, blocks, problem.field, work)
        form, parts = write_form(problem, frame, blocks, work, "kept"), complex_parts(blocks)
        if (orbit := _oblique(form)) is None:
            evidence = prove(form, parts, work)
            if (orbit := _with_isomorphic_conjugates(form, evidence)) is None:
                break
        if problem.field.degree * form.orbits[orbit].ring.degree > MAX_DEGREE:
            raise UndecidedError(TOO_LARGE)
        numbers += _root(form, problem.family, orbit)
    classes, promised = evidence.block_classes, False
    if not form.links and classes and len(set(classes)) < len(classes):
        form, promised = with_equal_copies(form, classes, work)
        evidence = prove(form, parts, work)
    entries = UnitEntries(form)  # This confirms that the columns are orthogonal.
    if promised and not (evidence.block_classes and entries.are_equal(evidence.block_classes)):
        raise UndecidedError("no orthonormal basis was found in which isomorphic blocks are equal")
    return form, problem.family, evidence


def with_cost(evidence: Evidence, links: int, least: int) -> Evidence:
    """With a note that compares the links with those of a basis that need not be orthonormal."""
    cost = (
        f"{counted(links - least, 'link')}: without them there would be {least:,}"
        if links > least
        else "no links"
    )
    kind = "The algebra is not closed under the adjoint, so the form is Schur-like."
    return replace(evidence, notes=(kind, f"Orthonormal columns cost {cost}.", *evidence.notes))


def _closed(matrices: Sequence[ExactMatrix], numbers: "list[Expr]", field: str) -> Problem:
    """The problem over a field that holds these numbers too, and is closed under conjugation."""

    def posed() -> Problem:
        if not numbers:
            return pose(matrices, field)
        try:
            both = pose(
                [*matrices, ExactMatrix(len(numbers), {(i, i): x for i, x in enumerate(numbers)})], field
            )
        except DegreeError:
            raise UndecidedError(TOO_LARGE) from None
        if both.field.degree > MAX_DEGREE:
            raise UndecidedError(TOO_LARGE)
        return replace(
            both, matrices=both.matrices[:-1], family=replace(both.family, terms=both.family.terms[:-1])
        )

    problem = posed()
    names = (x for x in problem.family.names if not isinstance(x, int))
    while conjugate_generator(problem.field.lower, problem.field.generator.box) is None:
        if (name := next(names, None)) is None:
            raise UndecidedError("unitary=True could not close the field of the entries under conjugation")
        numbers += [name, name.conjugate()]
        problem = posed()
    return problem


def _oblique(form: Form) -> int | None:
    """An orbit whose conjugate blocks are not orthogonal to each other."""
    lengths = Lengths(form)
    orbits = {block.orbit for block in form.blocks if not is_quadratic_pair(form, block)}
    several = (o for o in sorted(orbits) if len(form.orbits[o].roots) > 1)
    return next((o for o in several if not lengths.squares(o)), None)


def _with_isomorphic_conjugates(form: Form, evidence: Evidence) -> int | None:
    """An orbit with two isomorphic blocks that are to be equal. Conjugate blocks never are."""
    counts = Counter((block.orbit, s) for block, s in zip(form.blocks, evidence.block_classes or ()))
    return None if form.links else next((o for (o, _), count in counts.items() if count > 1), None)


def _root(form: Form, family: Family, orbit: int) -> "list[Expr]":
    """Numbers over which one block of the orbit splits off. They are real if possible."""
    from exact_sbut.results.symbolic import Symbolic

    block = min((x.roots, i) for i, x in enumerate(form.blocks) if x.orbit == orbit)[1]
    parts = [Y] if len(form.blocks[block].roots) == 1 else [Y, F**2]
    return [Symbolic(form, family)(Algebraic(x, None, block)) for x in parts]
