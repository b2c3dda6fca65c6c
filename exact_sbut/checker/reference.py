"""Claims that pass by counting from one form to another of the same matrices. See proofs/reference.md."""

from dataclasses import replace

from exact_sbut.checker.certificate import Claims
from exact_sbut.checker.dependencies import Order
from exact_sbut.checker.rules import require


def carried_over(own: Claims, reference: Claims, links_bound: int | None) -> Claims:
    """``own`` with all that follows from the reference, whose bound on the links is given."""
    require(own.field == reference.field, "the reference is over another field")
    if not reference.finest or len(own.block_sizes) != len(reference.block_sizes):
        return own
    bound = max(own.dependencies_lower_bound, reference.dependencies_lower_bound)
    proved = replace(own, finest=True, dependencies_lower_bound=bound)
    if len(Order(own.links).pairs()) != bound:
        return proved
    is_least = own.minimal_links or len(own.links) <= max(links_bound or 0, 1)
    return replace(proved, minimal_dependencies=True, minimal_links=is_least or None)
