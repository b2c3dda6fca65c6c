import pytest

from exact_sbut.networks.analysis import analyze_network
from exact_sbut.networks.examples import example


@pytest.fixture(scope="session")
def circular():
    """The paper's Fig. 4. Its clusters are blue, pink, orange (one node) and green."""
    return analyze_network(example("circular-flow"))
