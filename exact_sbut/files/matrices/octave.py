"""Octave's text format, which its ``save`` writes by default."""

import re
from functools import partial
from math import prod

from exact_sbut.errors import InputError
from exact_sbut.files.matrices.found import Found, attempted
from exact_sbut.inputs.assembly import check_shape, from_triples
from exact_sbut.inputs.decimals import NUMBER
from exact_sbut.inputs.entries import complex_entry
from exact_sbut.inputs.matrix import Entry
from exact_sbut.phrases import counted, quoted

_VARIABLE = re.compile(
    r"^[ \t]*[#%] *name: *(.*?)\s*\n\s*[#%] *type: *(?:global )?(.*?)[ \t]*$", re.MULTILINE
)
_KEYWORD = re.compile(r"^[ \t]*[#%] *(\w+): *(\w+)", re.MULTILINE)
_VALUE = re.compile(rf"([-+]?{NUMBER})|\(([-+]?{NUMBER}),([-+]?{NUMBER})\)")


def looks_like_octave(text: str) -> bool:
    return bool(_VARIABLE.search(text[:10_000]))


def read_octave(text: str) -> list[Found]:
    """The matrices among the variables, also inside cells and structs. Scalars and vectors are left out."""
    _, *parts = _VARIABLE.split(text)
    found = []
    for name, kind, body in zip(parts[::3], parts[1::3], parts[2::3]):
        if kind.endswith("matrix") and kind != "null_matrix":
            name = "" if name == "<cell-element>" else name
            found += attempted(name, name and f"matrix {name}", partial(_pages, name, kind, body))
    return found


def _pages(name: str, kind: str, body: str) -> list[Found]:
    keys = dict(_KEYWORD.findall(body))
    words = re.sub(r"[#%].*", "", body).split()
    if "ndims" in keys:
        dimensions = _whole(keys["ndims"])
        shape, words = [_whole(word) for word in words[:dimensions]], words[dimensions:]
    else:
        shape = [_whole(keys.get(side, keys.get("size", ""))) for side in ("rows", "columns")]
    if sum(length > 1 for length in shape) < 2 or 0 in shape:
        return []
    size, pages = shape[0], prod(shape[2:])
    check_shape(size, shape[1])
    sparse, thin = "sparse" in kind, "diagonal" in kind or "permutation" in kind
    expected = 3 * _whole(keys.get("nnz", "")) if sparse else size if thin else prod(shape)
    if len(words) != expected:
        raise InputError(f"expected {counted(expected, 'number')}, found {len(words):,}")
    if sparse:
        triples = [(_whole(i) - 1, _whole(j) - 1, x) for i, j, x in zip(words[::3], words[1::3], words[2::3])]
    elif "permutation" in kind:
        pairs = [(k, _whole(word) - 1) for k, word in enumerate(words)]
        triples = [(j, k, "1") if keys.get("orient") == "c" else (k, j, "1") for k, j in pairs]
    elif thin:
        triples = [(k, k, word) for k, word in enumerate(words)]
    elif "ndims" in keys:  # Column by column, and not row by row.
        triples = [(k % size, k // size % size, word) for k, word in enumerate(words)]
    else:
        triples = [(k // size, k % size, word) for k, word in enumerate(words)]
    each = len(triples) // pages
    return [
        Found(
            from_triples(size, triples[k * each : (k + 1) * each], _value),
            f"{name}(:,:,{k + 1})" if pages > 1 else name,
        )
        for k in range(pages)
    ]


def _whole(word: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", word):
        raise InputError(f"expected a size or an index, not {quoted(word)}")
    return int(word)


def _value(word: str) -> tuple[Entry, int]:
    if not (match := _VALUE.fullmatch(word)):
        raise InputError(f"{quoted(word)} is not a finite number")
    return complex_entry(*filter(None, match.groups()))
