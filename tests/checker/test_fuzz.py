"""Damaged certificates with a right checksum are refused in one line, or else are still true.

Set EXACT_SBUT_FUZZ to the number of rounds for each certificate to run it for longer.
"""

import copy
import json
import os
import random
from pathlib import Path

import pytest
from sympy import Rational, zeros

from exact_sbut.checker.dependencies import Order
from exact_sbut.errors import CertificateError

ROUNDS = int(os.environ.get("EXACT_SBUT_FUZZ", "200"))
STORED = sorted((Path(__file__).parents[2] / "proofs" / "certificates").glob("*.json"))
NUMBERS = [-3, -2, -1, 0, 1, 2, 3, 4, 7, 64, 2**31, 2**53, 2**64, -(2**64)]
TEXTS = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "5",
    "1/2",
    "-1/3",
    "1/0",
    "1/" + "9" * 40,
    "9" * 40,
    "",
    "12",
    "x\n",
    "\ud800",
]
WORDS = ["rational", "real", "complex", "norton", "separated", "irreducible", "quaternion", "trace", "sign"]
ODD = [None, True, False, 1.0, float("nan"), [], {}, [[]], [[[]]], [None], {"": 0}, "equal", "distinct"]


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def damage(certificate, rng):
    """Change one place, chosen so that short sections are hit as often as long ones."""
    section = rng.choice([*certificate, *["proofs"] * 8])
    parent, key = rng.choice([(certificate, section), *places(certificate.get(section))])
    move = rng.randrange(8)
    if move < 3 or parent is certificate:
        similar = {int: NUMBERS, str: TEXTS + WORDS * (key in ("kind", "field"))}
        parent[key] = copy.deepcopy(rng.choice(similar.get(type(parent[key]), ODD)))
    elif move == 3:
        parent[key] = copy.deepcopy(rng.choice(ODD + NUMBERS + TEXTS))
    elif move == 4:
        del parent[key]
    elif move == 5 or isinstance(parent, dict):
        source, other = rng.choice(list(places(certificate)))
        parent[key] = copy.deepcopy(source[other])
    elif move == 6:
        parent.insert(key, copy.deepcopy(parent[key]))
    else:
        parent.insert(rng.randrange(len(parent)), parent.pop(key))


def matrix(entries, size):
    dense = zeros(size)
    for i, j, x in entries:
        dense[i, j] = Rational(x)
    return dense


def assert_still_true(damaged, claims, original, truth):
    if len(damaged["base"]["polynomial"]) == 1 and any(
        damaged[key] != original[key] for key in ("basis", "matrices", "forms")
    ):
        size = damaged["size"]
        basis = matrix(damaged["basis"], size)
        assert basis.det() != 0
        for before, after in zip(damaged["matrices"], damaged["forms"], strict=True):
            assert matrix(before, size) * basis == basis * matrix(after, size)
    if all(damaged[key] == original[key] for key in ("matrices", "field", "base")):
        assert not claims.finest or sorted(claims.block_sizes) == sorted(truth.block_sizes)
        if claims.minimal_dependencies:
            assert truth.minimal_dependencies
            assert len(Order(claims.links).pairs()) == len(Order(truth.links).pairs())
        assert not claims.minimal_links or len(claims.links) == len(truth.links)


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_damaged_certificates(forge, path):
    original = json.loads(path.read_text(encoding="utf-8"))
    original = original.get("certificate", original)
    rng, truth, refused = random.Random(path.name), forge.check(original), 0
    for _ in range(ROUNDS):
        damaged = json.loads(json.dumps(original))
        for _ in range(rng.choice([1, 1, 2, 3])):
            damage(damaged, rng)
        try:
            claims = forge.check(damaged)
        except CertificateError as error:
            assert str(error).isprintable() and 0 < len(str(error)) < 300, ascii(error)
            refused += 1
        else:
            assert_still_true(damaged, claims, original, truth)
    assert ROUNDS / 2 < refused < ROUNDS
