"""A status follows from the exponent and the error that are shown."""

import math

import numpy as np
import pytest

from exact_sbut.stability.estimates import estimate


@pytest.mark.parametrize(
    ("by_run", "verdict"),
    [
        ([0.39] * 12 + [0.05] * 4, "unstable"),
        ([-0.02] * 9 + [-1.5] * 7, "stable"),
        ([-0.5] * 15 + [0.1], "marginal"),
        ([-math.inf] * 15 + [0.1], "marginal"),
        ([-math.inf] * 15 + [-0.1], "stable"),
    ],
)
def test_runs_on_different_attractors(by_run, verdict):
    rates = np.array(by_run)[:, None] + np.random.default_rng(0).normal(scale=0.003, size=(16, 8))
    found = estimate(rates, 1e-12, 0.25)
    assert (found.verdict, found.multistable) == (verdict, True)
    assert (abs(found.exponent) > 3 * found.error) == (verdict != "marginal")
