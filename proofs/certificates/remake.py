"""Write the certificates in this folder again: ``python proofs/certificates/remake.py [FOLDER]``."""

import json
import sys
from pathlib import Path
from typing import Any

from sympy import I, Matrix, Symbol, diag, eye, kronecker_product, sqrt

import exact_sbut as sbut
from exact_sbut.networks.examples import example_matrices
from exact_sbut.writing import write_whole


def false_hub() -> list[Matrix]:
    u, w, hub = Matrix([3, 2, 1, 0, 0, 0, 0]), Matrix([0, 0, 0, 0, 1, 2, 3]), eye(7).col(3)
    a = diag(*range(1, 8)) - u * hub.T - hub * w.T
    return [a, a**2 - u * w.T]


def inputs() -> dict[str, tuple[list[Any], str]]:
    """The matrices and the field of each certificate."""
    turn, root_2 = Matrix([[0, -1], [1, 0]]), Matrix([[0, 2], [1, 0]])
    hamilton = [kronecker_product(diag(1, -1), turn), kronecker_product(turn, eye(2))]
    forced = [
        [[1, 1, 2, -2], [0, 2, 1, -1], [0, 0, 3, 1], [0, 0, 0, 4]],
        [[0, 1, -1, 0], [0, 0, 2, 0], [0, 0, 0, -2], [0, 0, 0, 0]],
    ]
    return {
        "master-slave": (example_matrices("master-slave"), "complex"),
        "circular-flow": (example_matrices("circular-flow"), "complex"),
        "intertwined": (example_matrices("intertwined"), "complex"),
        "chain": ([diag(1, 2, 4), Matrix.jordan_block(3, 0)], "complex"),
        "chain-8": ([diag(*(2**k for k in range(8))), Matrix.jordan_block(8, 0)], "complex"),
        "forced-link": (forced, "complex"),
        "false-hub": (false_hub(), "complex"),
        "conjugate-links": (
            [diag(root_2, root_2), kronecker_product(Matrix.jordan_block(2, 0), eye(2))],
            "complex",
        ),
        "hamilton-rational": (hamilton, "rational"),
        "hamilton-real": (hamilton, "real"),
    }


def family() -> list[Matrix]:
    """The input of the stored result: it has a symbol, irrational entries and irrational blocks."""
    return [Matrix([[0, sqrt(2), Symbol("t")], [1, 0, 0], [0, 0, I]])]


def number_field() -> list[Matrix]:
    """The input of the worked example in proofs/example.md."""
    second = Matrix([[0, 0, 0, 1], [0, 0, 0, sqrt(2)], [0, 0, 0, 1], [0, 0, 1, 0]])
    return [diag(Matrix([[0, sqrt(2)], [1, 0]]), 1, 2), second]


def remake(folder: Path) -> None:
    files = {name: sbut.decompose(*arguments).certificate() for name, arguments in inputs().items()}
    files["number-field"] = sbut.decompose(number_field()).certificate()
    files["family.result"] = sbut.decompose(family()).to_dict()
    for name, data in files.items():
        lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
        write_whole(folder / f"{name}.json", "{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    remake(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
