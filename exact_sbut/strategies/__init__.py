"""Hypothesis strategies for matrix sets and networks whose answers are known by construction.

No planted answer comes from this package's own algorithms, so the cases can test those as well as yours.
docs/testing.md has a worked example, and the argument for the answers.
"""

try:
    import hypothesis  # noqa: F401
except ImportError:
    raise ImportError(
        "exact_sbut.strategies needs Hypothesis: pip install hypothesis, or the 'strategies' extra",
        name="hypothesis",
    ) from None

from exact_sbut.strategies.assertions import assert_finest
from exact_sbut.strategies.bases import changes_of_basis
from exact_sbut.strategies.cases import Answer, PlantedNetwork, PlantedSet
from exact_sbut.strategies.families import PlantedFamily, symbolic_families
from exact_sbut.strategies.networks import equitable_networks
from exact_sbut.strategies.sets import (
    algebraic_sets,
    glued_blocks,
    hierarchies,
    jordan_matrices,
    planted_sets,
    quaternion_sets,
    repeated_blocks,
    shared_blocks,
    symmetric_sets,
    tangled_sets,
)

__all__ = [
    "Answer",
    "PlantedFamily",
    "PlantedNetwork",
    "PlantedSet",
    "algebraic_sets",
    "assert_finest",
    "changes_of_basis",
    "equitable_networks",
    "glued_blocks",
    "hierarchies",
    "jordan_matrices",
    "planted_sets",
    "quaternion_sets",
    "repeated_blocks",
    "shared_blocks",
    "symbolic_families",
    "symmetric_sets",
    "tangled_sets",
]
