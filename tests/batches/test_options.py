"""The typed options of the batches keep up with the functions that receive them."""

import pytest

import exact_sbut as sbut
from exact_sbut.batches.options import AnalyzeNetworkOptions, DecomposeOptions, completed


@pytest.mark.parametrize(
    ("options", "function"),
    [(DecomposeOptions, sbut.decompose), (AnalyzeNetworkOptions, sbut.analyze_network)],
)
def test_every_option_but_the_batchs_own_progress_is_typed(options, function):
    assert options.__optional_keys__ == completed(function, {}).keys() - {"progress"}
