"""The file itself: its types, its checksum, its limits, and what the checker may import."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from sympy import Matrix, diag, eye

from exact_sbut import checker
from exact_sbut.errors import CertificateError

FIRST = [[[0, 1]]]


@pytest.fixture
def true(forge):
    form = forge.finest(forge.form([[[1, 1], [0, 1]]], [1, 1], [(0, 1)]))
    return forge.seal(forge.least(form, FIRST, [forge.cover([0, 1], "equal", FIRST)], minimal_links=True))


def test_the_checker_imports_nothing_from_the_engine():
    imported = set()
    for path in Path(checker.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add("." * node.level + (node.module or ""))
    outside = {name for name in imported if name.split(".")[0] not in sys.stdlib_module_names}
    assert {name for name in outside if not f"{name}.".startswith("exact_sbut.checker.")} == {
        "flint",
        "exact_sbut.errors",
    }
    assert not imported & {"random", "secrets", "time", "importlib"}

    code = "import sys, exact_sbut.checker\n"
    code += "print(*(x for x, m in sys.modules.items() if getattr(m, '__spec__', None)))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    parts = {name.split(".")[1] for name in loaded.split() if name.startswith("exact_sbut.")}
    assert parts == {"checker", "errors", "released"}


def test_a_true_certificate_gives_its_claims(true):
    assert checker.check_certificate(true) == checker.Claims(
        "complex", (1, 1), frozenset({(0, 1)}), True, True, True, dependencies_lower_bound=1
    )


def test_an_edit_that_stays_true_is_caught_by_the_checksum(forge, true):
    edited = true | {"field": "real"}
    assert forge.check(edited).field == "real"
    with pytest.raises(CertificateError, match="checksum"):
        checker.check_certificate(edited)


def test_every_key_is_needed(true):
    for key in true:
        with pytest.raises(CertificateError, match="not a certificate" if key == "format" else key):
            checker.check_certificate({k: v for k, v in true.items() if k != key})


@pytest.mark.parametrize("value", [None, 1, "text", [], {}])
def test_other_json_is_not_a_certificate(value):
    with pytest.raises(CertificateError, match="not a certificate"):
        checker.check_certificate(value)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"version": 3}, "version 3 is not supported"),
        ({"version": True}, "must be an integer"),
        ({"block_sizes": [True, 1.0]}, "must be an integer"),
        ({"links": [[False, True]]}, "must be an integer"),
        ({"size": 0}, "not an integer from 1"),
        ({"size": 10**12}, "not an integer from 1 to 2"),
        ({"field": "finite"}, "field is unknown"),
        ({"basis": [[0, 0, "1"], [-1, -1, "1"]]}, "not an integer"),
        ({"basis": [[0, 0, "1"], [True, True, "1"]]}, "not an integer"),
        ({"basis": [[0, 0, "1"], [1, 1, "2"], [1, 1, "1"]]}, "repeated or zero"),
        ({"basis": [[0, 0, "1"], [1, 1, "1"], [0, 1, "0"]]}, "repeated or zero"),
        *(
            ({"basis": [[0, 0, "1"], [1, 1, x]]}, "not a rational")
            for x in (1, "1.0", "1/0", "1\n", "١", "1e9")
        ),
    ],
)
def test_values_of_the_wrong_type_are_refused(forge, true, change, reason):
    forge.refuses(true | change, reason)


@pytest.mark.parametrize("value", [1, False, "true"])
def test_a_claim_is_true_or_null(forge, true, value):
    forge.refuses(true | {"claims": true["claims"] | {"minimal_links": value}}, "true or null")


def test_short_files_cannot_ask_for_huge_work(forge, true):
    true["proofs"]["dependencies"]["bits"] = 2**23
    forge.refuses(true, "8388608 is not an integer from 2")

    size = 12_000
    wide = forge.form([eye(1)], [size]) | {"size": size, "basis": [[i, i, "1"] for i in range(size)]}
    proof = {"orbit": 0, "kind": "irreducible", "word": FIRST}
    forge.refuses(forge.finest(wide | {"field": "rational"}, [proof]), "too large to check")

    for size in (25, 50):  # The first has too many terms, and the second too many unknowns.
        shift = Matrix.jordan_block(size, 0)
        chain = forge.finest(forge.form([diag(*range(size)), shift], [1] * size, shift.todok()))
        covers = [forge.cover(link, "distinct", FIRST, [[[1, 1]]]) for link in chain["links"]]
        summand = {"first": 0, "word": FIRST, "bits": 64, "conflicts": [], "tree": None}
        forge.refuses(forge.least(chain, FIRST, covers, summands=[summand]), "links are too large")
