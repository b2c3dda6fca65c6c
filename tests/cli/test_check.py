import json
from pathlib import Path

import pytest


def test_a_certificate_is_confirmed(run):
    run("decompose A.csv B.csv --certificate proof.json")
    data = run("check proof.json --json").data
    assert (data["valid"], data["block_sizes"], data["links"], data["finest"]) == (
        True,
        [1, 1],
        [[0, 1]],
        True,
    )
    assert "Finest: proved" in run("check proof.json").out


def test_only_what_is_claimed_is_called_proved(run):
    run("decompose --example master-slave --method jordan --certificate proof.json")
    assert "Finest: not claimed" in run("check proof.json").out


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_truncated_certificate_is_rejected(run, share):
    run("network star.csv --certificate proof.json")
    text = Path("proof.json").read_text()
    Path("proof.json").write_text(text[: int(share * len(text))])
    assert run("check proof.json").refused("proof.json: rejected: the file is cut short", code=1)


def test_a_tampered_result_is_rejected_in_json_too(run):
    Path("saved.json").write_text(json.dumps(run("decompose A.csv B.csv --json").data | {"links": []}))
    ran = run("check saved.json --json")
    assert (ran.code, ran.data["valid"]) == (1, False) and "links" in ran.data["reason"]


def test_a_missing_file_refutes_nothing(run):
    assert run("check absent.json").refused("absent.json")
