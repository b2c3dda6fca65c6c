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
        ([-0.5] * 15 + [-0.002], "marginal"),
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


@pytest.mark.parametrize("runs", [1, 2, 3, 16])
def test_few_runs_find_a_plain_sign_and_noise_seldom_passes_for_one(runs):
    noise = np.random.default_rng(runs).normal(scale=0.1, size=(300, runs, 8))
    # Three errors allow about one slip in 300 either way: noise can also pass for a drift.
    assert sum(estimate(0.9 + rates, 1e-12, 0.25).verdict != "unstable" for rates in noise) <= 3
    assert sum(estimate(rates, 1e-12, 0.25).verdict != "marginal" for rates in noise) <= 3
