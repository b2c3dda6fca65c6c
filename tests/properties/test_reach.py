"""What each class of a network breaks, against spinning generalized eigenspaces with no engine."""

from hypothesis import given
from hypothesis import strategies as st

import exact_sbut as sbut
from tests.networks.layered import broken_sets, layered_network
from tests.properties.cases import fields, seeds


@given(st.integers(0, 10**6), fields, seeds)
def test_classes_break_what_their_eigenspaces_spin_to(number, field, seed):
    case = layered_network(number)
    net, expected = sbut.analyze_network(*case, field, seed=seed), broken_sets(*case)
    assert set(net.reaches) == expected
    for cluster, others in enumerate(net.desynchronizes):
        assert {cluster, *others} == set.intersection(*(set(x) for x in expected if cluster in x))
