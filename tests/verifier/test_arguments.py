import numpy as np
import pytest
import scipy.sparse
from sympy import I, diag, eye, sqrt

import exact_sbut as sbut
from tests.verifier.recheck import CHAIN, S3, hidden, verdicts


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"T": eye(2)}, "sizes differ"),
        ({"T": [[1, 0, 0], [0, 1, 0]]}, "T.*square"),
        ({"T": np.diag([1, 1, np.nan])}, "^T.*(?i:nan)"),
        ({"T": diag(1, 1, sqrt(2)), "field": "rational"}, "is not rational"),
        ({"T": diag(1, 1, I), "field": "real"}, "is not real"),
        ({"matrices": [diag(1, 1, I)], "field": "real"}, "is not real"),
        ({"field": "integer"}, "field="),
        ({"block_sizes": [1, 1]}, "add up to 2, not to 3"),
        *(({"block_sizes": bad}, "positive integers") for bad in ([], [3, 0], [1.5, 1.5], "111", 3, {1, 2})),
        ({"transformed": CHAIN[:1]}, "gives 1 matrix, but the set has 2"),
        ({"transformed": [eye(2), eye(2)]}, "sizes differ"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(sbut.InputError, match=cause):
        sbut.verify(**{"matrices": CHAIN, "T": eye(3), **options})


@pytest.mark.parametrize("convert", [np.array, scipy.sparse.csr_array, lambda T: T.astype(str).tolist()])
def test_kinds_of_matrix(convert):
    v = sbut.verify(hidden(CHAIN, S3), convert(np.array(S3, dtype=int)), np.ones(3, dtype=int))
    assert verdicts(v) == (True, True, True, True)


def test_arguments_are_not_changed():
    matrices, T, sizes = hidden(CHAIN, S3), S3.T, [1, 1, 1]
    assert sbut.verify(matrices, T, sizes).slips
    assert (matrices, T, sizes) == (hidden(CHAIN, S3), S3.T, [1, 1, 1])


def test_progress_is_reported_and_a_time_limit_ends_the_call():
    stages = []
    sbut.verify(CHAIN, eye(3), progress=stages.append)
    assert stages[-1] == "judging the links"
    with pytest.raises(sbut.TimeLimitError):
        sbut.verify(CHAIN, eye(3), time_limit=1e-12)
