import json

import pytest

from exact_sbut import analyze_network, decompose
from exact_sbut.errors import CertificateError
from exact_sbut.files.certificates import check_file

STAR = [[0, 0, 0], [1, 0, 0], [1, 0, 0]]
RING = [[int(i == (j + 1) % 5) for j in range(5)] for i in range(5)]


@pytest.fixture
def check(tmp_path):
    def check(data):
        (tmp_path / "saved.json").write_text(data if isinstance(data, str) else json.dumps(data))
        return check_file(tmp_path / "saved.json")

    return check


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize(
    "adjacency", [STAR, RING, [[0, "k", "k"], ["sqrt(2)", 0, "1/2"], ["sqrt(2)", "1/2", 0]]]
)
def test_honest_files_pass(check, adjacency, field):
    net = analyze_network(adjacency, field=field)
    saved = (net.decomposition.certificate(), net.decomposition.to_dict(), net.to_dict())
    found = [check(data) for data in saved]
    assert [checked.kind for checked in found] == ["certificate", "result", "network"]
    assert {checked.claims.block_sizes for checked in found} == {net.decomposition.block_sizes}


def test_no_key_can_change_unless_it_is_reported_as_unchecked(check):
    saved = analyze_network(STAR).to_dict()
    for key in saved:
        for value in ([[7]], 7, 1.0):
            try:
                checked = check(saved | {key: value})
            except CertificateError:
                continue
            assert key in checked.unchecked
    assert "stability" in check(saved | {"stability": {}}).unchecked


def test_a_valid_certificate_of_another_network_is_rejected(check):
    saved = analyze_network(STAR).to_dict()
    other = analyze_network([[2 * x for x in row] for row in STAR]).to_dict()
    with pytest.raises(CertificateError, match="'adjacency' does not agree"):
        check(saved | {key: other[key] for key in ("adjacency", "quotients")})


def test_a_valid_form_that_does_not_start_with_the_indicators_is_rejected(check):
    """With no edges and one cluster, the standard basis is a finest form, but has no parallel block."""
    saved = analyze_network([[0, 0], [0, 0]]).to_dict()
    form = decompose([[[0, 0], [0, 0]], [[1, 0], [0, 1]]]).to_dict()
    assert form["T"] == [["1", "0"], ["0", "1"]]
    with pytest.raises(CertificateError, match="not the indicators"):
        check(saved | form | {"format": saved["format"], "version": saved["version"]})


def test_a_key_that_a_reader_would_see_first_cannot_hide_behind_a_second(check):
    text = json.dumps(decompose([STAR]).to_dict())
    with pytest.raises(CertificateError, match="'block_sizes' is given twice"):
        check('{"block_sizes": [3], ' + text[1:])


@pytest.mark.parametrize(
    "text", ["[]", "null", "{}", "1,2\n3,4", '{"certificate": 1}', "[" * 10**5, "\0"], ids=len
)
def test_other_files_are_rejected(check, text):
    with pytest.raises(CertificateError):
        check(text)
