"""Finding the proofs of a form's three claims. Each is passed by the checker's own test before it is kept."""

from collections.abc import Mapping
from dataclasses import replace

from exact_sbut.algebra.modular import primes
from exact_sbut.checker import shapes
from exact_sbut.checker.form import Form, over_rationals
from exact_sbut.checker.identity import check_form, is_invertible
from exact_sbut.engine.proofs.coupling import prove_coupling
from exact_sbut.engine.proofs.simplicity import pair_proof, simplicity_proof
from exact_sbut.engine.work import Work
from exact_sbut.errors import CertificateError
from exact_sbut.results.evidence import Evidence


def prove(
    form: Form, parts: Mapping[int, int], work: Work, *, obstacle: str | None = None, deferred: bool = False
) -> Evidence:
    """``parts`` gives the number of complex blocks in those rational orbits that have several.

    With an ``obstacle``, which says why, nothing is claimed but that the form is triangular. If
    ``deferred``, the coupling is judged only when the result is asked about it.
    """
    work.stage("checking the form")
    proofs: shapes.Proofs = {"invertible": str(_checked_prime(form))}
    if obstacle:
        return Evidence(proofs, notes=(obstacle,), fourier_scaled=True)
    work.stage("proving the blocks finest")
    finest, open_blocks = _finest(form, parts, work)
    if open_blocks:
        bounds = tuple(
            (i, form.block_sizes[i] // parts.get(form.blocks[i].orbit, form.block_sizes[i]))
            for i in open_blocks
        )
        notes = tuple(
            f"Block {i}, of size {form.block_sizes[i]}, was neither split nor proved simple: "
            f"its finest {form.field} blocks have sizes from {least} to {form.block_sizes[i]}."
            for i, least in bounds
        )
        return Evidence(proofs, notes=notes, bounds=bounds, fourier_scaled=True)
    proofs["finest"] = finest
    evidence = Evidence(proofs, True)
    return replace(evidence if deferred else prove_coupling(form, evidence, work), fourier_scaled=True)


def _checked_prime(form: Form) -> int:
    """A prime modulo which the basis is invertible. A form that fails its check is a fault of the engine."""
    basis, width = None, form.size * len(form.base)
    for attempt, p in zip(range(40), primes()):
        try:
            if attempt == 0 or is_invertible(basis or {}, width, p):
                check_form(form, p)
                return p
        except CertificateError as error:
            if attempt:
                raise AssertionError(f"the engine's form failed its check: {error}") from error
            basis = over_rationals(form.basis, form.base)
    raise AssertionError("the engine's basis is singular")


def _finest(form: Form, parts: Mapping[int, int], work: Work) -> tuple[shapes.FinestProof, list[int]]:
    orbits = {
        o: simplicity_proof(form, o, o not in parts, work)
        for o, orbit in enumerate(form.orbits)
        if orbit.size > 1
    }
    pairs = {i: pair_proof(form, i, work) for i, block in enumerate(form.blocks) if len(block.roots) > 1}
    unproved = [
        i for i, block in enumerate(form.blocks) if not (orbits.get(block.orbit, 1) and pairs.get(i, 1))
    ]
    return {"orbits": [x for x in orbits.values() if x], "pairs": [x for x in pairs.values() if x]}, unproved
