"""The stored certificates. They are format version 1, which every later release must open."""

import doctest
import json
import re
import runpy
from pathlib import Path

import pytest
from sympy import Matrix

import exact_sbut as sbut

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "proofs" / "certificates"
SCRIPT = runpy.run_path(str(FOLDER / "remake.py"))

# Block sizes, and the least number of links if that is proved.
KNOWN = {
    "master-slave": ([1] * 7, None),
    "circular-flow": ([4, 1, 1, 1, 1], 4),
    "intertwined": ([2, 1, 1, 1, 1], 2),
    "chain": ([1] * 3, 2),
    "chain-8": ([1] * 8, 7),
    "forced-link": ([1] * 4, 4),
    "false-hub": ([1] * 7, 9),
    "conjugate-links": ([1] * 4, 2),
    "hamilton-rational": ([4], 0),
    "hamilton-real": ([4], 0),
}


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def assert_proves(certificate, name):
    claims, (sizes, links) = sbut.check_certificate(certificate), KNOWN[name]
    assert claims.finest
    assert claims.field == SCRIPT["inputs"]()[name][1]
    assert sorted(claims.block_sizes, reverse=True) == sizes
    assert links is None or (claims.minimal_links and len(claims.links) == links)


@pytest.mark.parametrize("name", KNOWN)
def test_stored_certificates_prove_the_known_answers(figure, name):
    certificate = load(FOLDER / f"{name}.json")
    assert certificate["version"] == 2
    assert_proves(certificate, name)
    is_network = name in ("master-slave", "circular-flow", "intertwined")
    matrices = figure(name) if is_network else map(Matrix, SCRIPT["inputs"]()[name][0])
    expected = [[[i, j, str(x)] for (i, j), x in sorted(matrix.todok().items())] for matrix in matrices]
    assert certificate["matrices"] == expected


def test_the_stored_result_opens():
    data = load(FOLDER / "family.result.json")
    result = sbut.Decomposition.from_dict(data)
    (matrix,), (form,) = SCRIPT["family"](), result.transformed
    assert data["version"] == 2
    assert result.matrices == [matrix]
    assert (matrix * result.T - result.T * form).expand().is_zero_matrix
    assert (result.block_sizes, result.links, result.minimal_links) == ((1, 1, 1), {(0, 2), (1, 2)}, True)


def test_the_worked_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile("proofs/example.md", module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed


def test_the_script_remakes_every_stored_file(tmp_path):
    SCRIPT["remake"](tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in FOLDER.glob("*.json")}
    for name in KNOWN:
        assert_proves(load(tmp_path / f"{name}.json"), name)


@pytest.mark.parametrize("page", sorted((ROOT / "proofs").glob("*.md")), ids=lambda page: page.name)
def test_the_proofs_name_code_and_tests_that_exist(page):
    text = page.read_text(encoding="utf-8")
    references = re.findall(r"`(\w+/[\w/]+\.py)(?:::(\w+))?`", text)
    assert any(path.startswith("tests/") for path, _ in references)
    for path, name in references:
        source = (ROOT / ("" if path.startswith("tests/") else "exact_sbut") / path).read_text(
            encoding="utf-8"
        )
        assert not name or re.search(rf"(def|class) {name}\b", source), f"{path} has no {name}"
    for target in re.findall(r"\]\(([\w./]+)\)", text):
        assert (page.parent / target).exists()
