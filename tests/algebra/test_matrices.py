from random import Random

import pytest
from flint import fmpq_mat

from exact_sbut.algebra.matrices import inverse, unit


@pytest.mark.parametrize("triangular", [True, False])
def test_the_inverse_of_rows_with_distinct_first_places(triangular):
    random, size = Random(0), 71
    leads = random.sample(range(size), size)
    rows = [[random.randint(1, 5) * (j >= lead) for j in range(size)] for lead in leads]
    for i in range(size * triangular):
        for j in leads[:i]:
            rows[i][j] = 0
    assert inverse(fmpq_mat(rows)) * fmpq_mat(rows) == unit(size)
