"""Finding the proofs of a form's three claims. Each is passed by the checker's own test before it is kept."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from itertools import combinations

from exact_sbut.algebra.ideals import Budget, OutOfWork
from exact_sbut.algebra.modular import primes
from exact_sbut.checker import shapes
from exact_sbut.checker.dependencies import Order, is_glued, look_alikes, summands
from exact_sbut.checker.form import Form, Pair, over_rationals
from exact_sbut.checker.identity import check_form, is_invertible
from exact_sbut.checker.links import link_equations, links_lower_bound
from exact_sbut.engine.blocks.norton import LENGTHS
from exact_sbut.engine.coupling.link_search import BUDGET, MAX_DIMENSION, MAX_UNKNOWNS, LinkSearch, derivation
from exact_sbut.engine.proofs.simplicity import pair_proof, simplicity_proof
from exact_sbut.engine.work import Work
from exact_sbut.errors import CertificateError
from exact_sbut.results.evidence import Evidence

# The proof of the least order compares blocks in pairs, and makes each covering pair dense.
MAX_PAIRS = 300_000
MAX_COVER_ENTRIES = 3_000_000


def prove(form: Form, parts: Mapping[int, int], work: Work, *, obstacle: str | None = None) -> Evidence:
    """``parts`` gives the number of complex blocks in those rational orbits that have several.

    With an ``obstacle``, which says why, nothing is claimed but that the form is triangular.
    """
    work.stage("checking the form")
    proofs: shapes.Proofs = {"invertible": str(_checked_prime(form))}
    if obstacle:
        return Evidence(proofs, notes=(obstacle,))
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
        return Evidence(proofs, notes=notes, bounds=bounds)
    proofs["finest"] = finest
    work.stage("proving the dependencies fewest")
    try:
        dependencies = _dependencies(form, work)
    except CertificateError as limit:
        dependencies = f"The dependencies are not proved fewest: {limit}."
    if isinstance(dependencies, str):
        return Evidence(proofs, True, notes=(dependencies,))
    proofs["dependencies"] = dependencies
    work.stage("bounding the links")
    proofs["links"] = _links(form, work)
    bound = links_lower_bound(form, proofs["links"])
    if bound == len(form.links):
        return Evidence(proofs, True, True, True, bound)
    note = (
        f"At least {bound} links are needed, and the search found no form with fewer than {len(form.links)}."
    )
    return Evidence(proofs, True, True, None, bound, (note,))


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


def _keys(form: Form, *cells: Pair) -> list[int]:
    return sorted({k for cell in cells for k in form.cells.get(cell, {})})


def distinguish(form: Form, pairs: list[Pair], work: Work) -> shapes.WordOnBalls | Pair:
    """A word whose traces tell each of these pairs apart, or a pair that none did."""
    pairs = [(i, j) for i, j in pairs if form.may_be_isomorphic(i, j)]
    orbits = {form.blocks[i].orbit for pair in pairs for i in pair}
    keys = _keys(form, *((o, o) for o in orbits))
    hard: list[Pair] = []
    for attempt, products in enumerate((0, 1, 2, 4, 8, 16)):
        work.tick()
        proof = shapes.WordOnBalls(bits=128 << attempt, word=work.word(keys, products, 10**6))
        if not look_alikes(form, hard, proof):
            batches = (look_alikes(form, pairs[at : at + 5000], proof) for at in range(0, len(pairs), 5000))
            hard = next(filter(None, batches), [])[:1]
            if not hard:
                return proof
    return hard[0]


def _dependencies(form: Form, work: Work) -> shapes.DependenciesProof | str:
    """The proof, or a sentence on why there is none."""
    every = summands(len(form.blocks), form.links)
    too_large = "The dependencies are not proved fewest: a summand is too large for that proof."
    if sum(len(summand) * (len(summand) - 1) // 2 for summand in every) > MAX_PAIRS:
        return too_large
    order = Order(form.links)
    pairs = [(i, j) for summand in every for i, j in combinations(summand, 2) if i not in order.below[j]]
    if isinstance(proof := distinguish(form, pairs, work), tuple):
        return (
            f"The dependencies are not proved fewest: blocks {proof[0]} and {proof[1]} look isomorphic "
            "and neither drives the other, so there may be no least order."
        )
    sizes, orbit = form.block_sizes, [block.orbit for block in form.blocks]
    keys = {
        (i, j): _keys(form, (orbit[i], orbit[i]), (orbit[i], orbit[j]), (orbit[j], orbit[j]))
        for i, j in sorted(order.covers)
        if not form.is_marked_apart(i, j)
    }
    if sum(len(used) * (sizes[i] + sizes[j]) ** 2 for (i, j), used in keys.items()) > MAX_COVER_ENTRIES:
        return too_large
    denominators = {x.q for matrix in form.forms for x in matrix.values()} if keys else set()
    usable = (p for p in primes() if all(q % p for q in denominators))
    moduli = [str(next(usable)) for _ in range(2)]
    covers = []
    for (i, j), used in keys.items():
        if not (glue := _glue(form, i, j, used, moduli, work)):
            return f"The dependencies are not proved fewest: the link ({i}, {j}) was not shown to be needed."
        covers.append(glue)
    return {**proof, "covers": covers}


def _glue(form: Form, i: int, j: int, keys: list[int], moduli: list[str], work: Work) -> shapes.Glue | None:
    for attempt, products in enumerate(LENGTHS):
        work.tick()
        bits, p = 128 << attempt // 2, moduli[attempt % 2]
        word, step = work.word(keys, products, 1000), work.word(keys, products, 1000)
        for kind in ("distinct", "equal"):
            for side in range(len(form.blocks[j].roots)):
                glue = shapes.Glue(
                    link=[i, j], bits=bits, prime=p, word=word, step=step, kind=kind, side=side
                )
                if is_glued(form, i, j, glue):
                    return glue
    return None


def _links(form: Form, work: Work) -> shapes.LinksProof:
    order, entries = Order(form.links), []
    extra = Counter(j for _, j in form.links - order.covers)
    for summand in summands(len(form.blocks), form.links) if extra else []:
        links = sum(extra[j] for j in summand)
        if links and (entry := _forced_links(form, summand, order, links, work)):
            entries.append(entry)
    return {"summands": entries}


def _forced_links(
    form: Form, summand: list[int], order: Order, links: int, work: Work
) -> shapes.ForcedLinks | None:
    """A proof that the summand needs some of these links beyond its covering pairs."""
    sizes = form.block_sizes
    pairs = {(i, j) for j in summand for i in order.below[j]}
    if (
        sum(sizes[i] for i in summand) > MAX_DIMENSION
        or sum(sizes[i] * sizes[j] for i, j in pairs) > MAX_UNKNOWNS
    ):
        return None
    others = sorted(set(range(len(sizes))) - set(summand))
    if not form.is_rational(*(form.blocks[i].orbit for i in summand)):
        return None
    if isinstance(proof := distinguish(form, [(i, j) for i in summand for j in others], work), tuple):
        return None
    tree = None
    with suppress(OutOfWork, CertificateError):  # The second says that the equations are too large.
        search = LinkSearch(
            link_equations(form, summand, order), pairs, order.covers, 0, Budget(BUDGET), work
        )
        for count in range(links):
            if (deeper := search.refute(count)) is None:
                break
            tree, used = deeper, len(search.conflicts)
    if tree is None:
        return None
    conflicts = [derivation(line) for _, line in search.conflicts[:used]]
    return {**proof, "first": summand[0], "conflicts": conflicts, "tree": tree}
