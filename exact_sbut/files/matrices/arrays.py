"""Matrices in NumPy's .npy and .npz files and MATLAB's .mat files. Nothing is ever unpickled."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.files.matrices.found import Found
from exact_sbut.files.matrices.mat_layout import check_layout
from exact_sbut.files.text.decoding import TOO_LARGE
from exact_sbut.inputs.coerce import as_matrix
from exact_sbut.inputs.limits import MAX_FILE_BYTES, MAX_MATRICES
from exact_sbut.phrases import located, printable

Named = tuple[str, Any]


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """The libraries meet a damaged file with any kind of exception, or with a warning and a gap."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Reading `.npy`")  # Old headers only take longer to read.
            warnings.filterwarnings("error", "Unreadable variable|Duplicate variable")
            yield
    except InputError:
        raise
    except Exception as error:
        if "allow_pickle" in str(error) and "bject arrays" in str(error):
            raise InputError(
                "the array holds pickled objects, which could run code: save numbers or text"
            ) from None
        raise InputError(f"this is not a readable {kind} file ({printable(str(error))[:80]})") from None


def read_npy(data: bytes) -> list[Found]:
    import numpy

    with _reading(".npy"):
        array = numpy.lib.format.read_array(io.BytesIO(data), allow_pickle=False)
    return _found(list(_layers("", array, axis=0)))


def read_npz(data: bytes) -> list[Found]:
    import numpy

    with _reading(".npz"):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if not all(member.filename.endswith(".npy") for member in members):
            raise InputError("this is a workbook or an archive, not a .npz file: save the matrix as CSV")
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise InputError(TOO_LARGE)
        arrays = dict(numpy.load(io.BytesIO(data), allow_pickle=False))
        if {"format", "shape", "data"} <= set(arrays):
            import scipy.sparse

            return _found([("", _checked(scipy.sparse.load_npz(io.BytesIO(data))))])
    return _found(
        [layer for name, x in _matrices(list(arrays.items())) for layer in _layers(name, x, axis=0)]
    )


def read_mat(data: bytes) -> list[Found]:
    import scipy.io

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's -v7.3 format is not supported: save the file with -v7")
    with _reading(".mat"):
        if b"\0" not in data[:4]:  # Version 4 starts with a small number, and later ones with text.
            check_layout(data)
        for _, shape, kind in scipy.io.whosmat(io.BytesIO(data)):
            if kind not in ("sparse", "logical") and 8 * prod(shape) > MAX_FILE_BYTES:
                raise InputError(TOO_LARGE)
        variables = scipy.io.loadmat(io.BytesIO(data))
        leaves = [
            leaf for name, x in variables.items() if not name.startswith("__") for leaf in _leaves(name, x)
        ]
    return _found([layer for name, x in _matrices(leaves) for layer in _layers(name, x, axis=2)])


def _checked(sparse: Any) -> Any:
    if hasattr(sparse, "check_format"):
        sparse.check_format(full_check=True)
    return sparse


def _leaves(name: str, value: Any) -> Iterator[Named]:
    """The numeric arrays in a MATLAB variable, through its cells and structs."""
    if hasattr(value, "tocoo"):
        yield name, _checked(value)
    elif type(value).__name__ in ("MatlabOpaque", "MatlabObject"):
        raise InputError(
            "the file holds a MATLAB object, such as a sym or a table: save it as double or text"
        )
    elif value.dtype.names:
        for k, record in enumerate(value.ravel(order="F"), 1):
            for field in value.dtype.names:
                yield from _leaves(
                    f"{name}({k}).{field}" if value.size > 1 else f"{name}.{field}", record[field]
                )
    elif value.dtype.kind == "O":
        for k, cell in enumerate(value.ravel(order="F"), 1):
            if cell is not None:
                yield from _leaves(f"{name}{{{k}}}", cell)
    elif value.dtype.kind in "biufc":
        yield name, value


def _matrices(arrays: list[Named]) -> list[Named]:
    """Leave out the scalars and vectors saved beside the matrices."""
    wide = [(name, x) for name, x in arrays if sum(length > 1 for length in x.shape) > 1]
    return wide or [(name, x) for name, x in arrays if len(x.shape) > 1]


def _layers(name: str, array: Any, axis: int) -> Iterator[Named]:
    if len(array.shape) != 3:
        yield name, array
        return
    if array.shape[axis] > MAX_MATRICES:
        raise InputError(f"the set is past the limit of {MAX_MATRICES:,} matrices")
    for k in range(array.shape[axis]):
        yield (f"{name}(:,:,{k + 1})", array[:, :, k]) if axis else (f"{name or 'array'}[{k}]", array[k])


def _found(arrays: list[Named]) -> list[Found]:
    found = []
    for name, array in arrays:
        with located(name and f"matrix {name}"):
            found.append(Found(as_matrix(array), name))
    return found
