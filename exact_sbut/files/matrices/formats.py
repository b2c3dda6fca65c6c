"""Reading matrices from a file of any supported format."""

import json
import os
from collections.abc import Iterable
from contextlib import suppress

from exact_sbut.errors import InputError
from exact_sbut.files.matrices.arrays import read_mat, read_npy, read_npz
from exact_sbut.files.matrices.brackets import looks_pasted, read_pasted
from exact_sbut.files.matrices.found import Found
from exact_sbut.files.matrices.json_lists import read_json
from exact_sbut.files.matrices.latex import read_latex
from exact_sbut.files.matrices.matrix_market import looks_like_matrix_market, read_matrix_market
from exact_sbut.files.matrices.tables import read_tables
from exact_sbut.files.text.decoding import FilePath, decode, read_bytes
from exact_sbut.files.text.json_data import bad_json, load_json, looks_like_json
from exact_sbut.inputs.assembly import check_sizes
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.phrases import located, printable


def read_matrices(paths: FilePath | Iterable[FilePath]) -> list[ExactMatrix]:
    """Every matrix in one file or in several, in order. They must be square and of one size.

    The format is told from the contents: delimited text, JSON, .npy, .npz, Matrix Market, .mat, or a matrix
    pasted from LaTeX, MATLAB, Mathematica or Python. Raises InputError, naming the file, the place and the
    cause, if a file is malformed or can be read in two ways.
    """
    return read_set(paths, "matrices")


def read_set(paths: FilePath | Iterable[FilePath], key: str) -> list[ExactMatrix]:
    """As ``read_matrices``, with ``key`` picking the member of a saved result."""
    named = []
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        found = read_file(path, key)
        for k, item in enumerate(found, 1):
            which = f", matrix {item.name or k}" if len(found) > 1 else ""
            named.append((printable(f"{os.fspath(path)}{which}"), item.matrix))
    return check_sizes(named)


def read_basis(path: FilePath) -> ExactMatrix:
    """The one matrix in a file, or the one named T if there are several, as in a saved result."""
    found = read_file(path, key="T")
    found = [item for item in found if item.name == "T"] or found
    if len(found) > 1:
        with located(os.fspath(path)):
            raise InputError(f"the file holds {len(found):,} matrices; name the basis T")
    return found[0].matrix


def read_file(path: FilePath, key: str = "matrices") -> list[Found]:
    """The matrices in a file, at least one, with their names and labels. ``key`` picks a member of JSON."""
    with located(os.fspath(path)):
        return read_contents(read_bytes(path), suffix_of(path), key)


def suffix_of(path: FilePath) -> str:
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1]


def read_contents(data: bytes, suffix: str, key: str) -> list[Found]:
    """As ``read_file``, for a file that has been read already: a pipe can be read only once."""
    if found := _read(data, suffix, key):
        return found
    raise InputError("the file holds no matrix")


def _read(data: bytes, suffix: str, key: str) -> list[Found]:
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_npz(data)
    # Version 4 has no signature, and MATLAB also saves plain text under the name .mat.
    if data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") or (suffix == ".mat" and b"\0\0\0" in data[:20]):
        return read_mat(data)
    text = decode(data)
    if suffix == ".mtx" or looks_like_matrix_market(text):
        return read_matrix_market(text)
    if looks_like_json(text):
        try:
            return read_json(load_json(text), key)
        except json.JSONDecodeError as error:
            if suffix == ".json":
                with suppress(InputError):  # Python's own printing of lists is often saved as JSON.
                    return read_pasted(text)
                raise bad_json(error) from None
    if r"\begin" in text:
        return read_latex(text)
    return read_pasted(text) if looks_pasted(text) else read_tables(text)
