"""Matrices in brackets, as MATLAB, Mathematica, Python, NumPy, SymPy, Julia and Sage write them.

Text around a matrix is accepted only if it cannot change the matrix, or is a scalar factor.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.files.matrices.found import Found, attempted
from exact_sbut.files.text.cells import (
    CLOSERS,
    has_word,
    is_name,
    split,
    split_at_spaces,
    uncommented,
    unquoted,
)
from exact_sbut.inputs.assembly import from_rows, scaled
from exact_sbut.inputs.entries import parse_entry
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.phrases import located, quoted

_MODULE = re.compile(r"\b(?:np|numpy|sp|sy|sym|sympy|math|cmath|torch)\.(?=[A-Za-z])")
_WRAPPER = (
    r"(?:(?:as)?array|(?:Immutable|Mutable)?(?:Dense|Sparse)?[mM]atrix|mat|tensor|sym|sparse|MatrixForm)"
    r"\s*[(\[]\s*(?:(?:ZZ|QQ|QQbar|AA|SR)\s*,\s*)?"
)
_WRAPPER_END = r"(?:\s*,\s*dtype\s*=\s*[\w.'\"<]+)?\s*[)\]]"
_ITEM = re.compile(
    rf"(?:(['\"])\w+\1\s*:\s*)?(?:{_WRAPPER}(?P<inner>.*?){_WRAPPER_END}|(?P<bare>.*))", re.DOTALL
)
_BEFORE = re.compile(
    rf"(?:>+\s*)?(?:(?:In|Out)\s?\[\d+\](?://MatrixForm)?\s*(?::=|[:=])\s*)?(?:(?P<name>\w+)\s*(?::=|[:=])\s*)?"
    rf"(?:(?P<minus>-)\s*|(?P<factor>[^=]+?)\s*\*\s*)?(?P<wrapper>{_WRAPPER})?"
)
_AFTER = re.compile(
    r"\s*(?:(?P<operator>[*/])\s*(?P<factor>[\w.]+|\w*\([^()]*\)))?\s*(?://\s*MatrixForm\s*)?"
)
_OPENER = re.compile(r"(?<![\w\\^])[\[{]|(?<![\w\\^])\((?=\s*\([^()]*,)")
_BRACKETS = re.compile(r"[][(){}]")
_START = re.compile(
    r"(?:^|[=:(*\[])[ \t]*-?(?:[\[{](?![^\W\d][\w ]*[\]}])|\(\s*\([^()]*,)|, *\[\[", re.MULTILINE
)


def looks_pasted(text: str) -> bool:
    if "[,1]" in text:
        return False
    return any(mark in text for mark in ("[", "{", "((")) and bool(_START.search(_cleaned(text)))


def _cleaned(text: str) -> str:
    """The text without comments and module names, on the same lines."""
    text = re.sub(r"(?s)\(\*(?:(?!\(\*).)*?\*\)|(?m:^%\{$.*?^%\}$)", lambda m: "\n" * m[0].count("\n"), text)
    text = _MODULE.sub("", "\n".join(map(uncommented, text.split("\n"))))
    return re.sub(r"(?<![\d.])\.(?=[*/^])", "", text)  # MATLAB's .* is * between scalars.


def read_pasted(text: str) -> list[Found]:
    """The bracketed matrices in a text.

    >>> [(f.name, f.matrix.entries) for f in read_pasted("A = [1 0; 0 -1]; B = {{0, Sqrt[4]}, {0, 0}}")]
    [('A', {(0, 0): 1, (1, 1): -1}), ('B', {(0, 1): 2})]
    """
    text = _cleaned(text)
    spans = _spans(text)
    edges = [slice(0, 0), *spans, slice(len(text), len(text))]
    gaps = [text[before.stop : after.start] for before, after in pairwise(edges)]
    found: list[Found] = []
    names: set[str] = set()
    line, counted_to, rest = 1, 0, gaps[0]
    for span, gap in zip(spans, gaps[1:]):
        line += text.count("\n", counted_to, span.start)
        counted_to = span.start
        with located(f"the matrix at line {line}"):
            before = _before(rest)
            if before["wrapper"]:
                closing = re.match(_WRAPPER_END, gap)
                truncates = closing and re.search("int|bool", closing[0]) and "." in text[span]
                if not closing or truncates:
                    raise _around(gap)
                gap = gap[closing.end() :]
            after = _AFTER.fullmatch(re.split("[\n;,]", gap)[0])
            if not after or (gap == after[0] and span is not spans[-1]):
                raise _around(gap)
            rest = gap[after.end() :].removeprefix(",")
            factor = _factor(before, after, names)
            names.add(before["name"])
            grids = list(_grids(_nested(text[span], 0)))
        for k, rows in enumerate(grids, 1):
            name, which = (before["name"] or "", "") if len(grids) == 1 else ("", f": matrix {k}")
            found += attempted(name, f"the matrix at line {line}{which}", partial(_matrix, rows, factor))
    _check_remarks(re.split("[\n;]", rest))
    return found


def _matrix(rows: list[list[str]], factor: Entry) -> ExactMatrix:
    return scaled(from_rows(rows), factor)


def _spans(text: str) -> list[slice]:
    """The outermost brackets. Rows bracketed one to a line, as Sage prints them, make one span."""
    spans: list[slice] = []
    position, is_row = 0, False
    while opener := _OPENER.search(text, position):
        start, position = opener.start(), _end(text, opener.start())
        if re.fullmatch(r"In |Out ", text[max(start - 4, 0) : start].lstrip("\n")):
            continue
        was_row, is_row = is_row, bool(re.fullmatch(r"\[[^][;\n]*\]", text[start:position]))
        if was_row and is_row and re.fullmatch(r"[ \t,]*\n[ \t]*", text[spans[-1].stop : start]):
            start = spans.pop().start
        spans.append(slice(start, position))
    return spans


def _end(text: str, start: int) -> int:
    expected = []
    for match in _BRACKETS.finditer(text, start):
        if match[0] in CLOSERS:
            expected.append(CLOSERS[match[0]])
        elif match[0] != expected.pop():
            raise InputError(f"line {text.count(chr(10), 0, match.start()) + 1}: {match[0]} closes nothing")
        elif not expected:
            return match.end()
    raise InputError(f"line {text.count(chr(10), 0, start) + 1}: {text[start]} is never closed")


def _around(text: str) -> InputError:
    return InputError(
        f"{quoted(text.strip())} may change a matrix, and code is not run: write the matrix out"
    )


def _before(gap: str) -> re.Match[str]:
    *remarks, last = re.split("[\n;]", re.sub(r"([=(\[])\s+$", r"\1", gap))
    match = _BEFORE.fullmatch(last.strip()) if len(last) < 1000 else None
    if not match and last.strip().endswith(":"):
        remarks, match = [*remarks, last], _BEFORE.fullmatch("")
    if not match:
        raise _around(last)
    _check_remarks(remarks)
    return match


def _factor(before: re.Match[str], after: re.Match[str], matrices: set[str]) -> Entry:
    """The scalar that multiplies a matrix. A sum before it is none, and a capital may name a matrix."""
    text = ("-" if before["minus"] else "") + (before["factor"] or "1")
    if len(split(re.sub(r"(?<=[\w)])\s*[-+]", "|", text), "|")) > 1:
        raise _around(before[0])
    if after["factor"]:
        text += after["operator"] + after["factor"]
    factor = parse_entry(text)
    if any(name[0].isupper() or name in matrices for name in map(str, getattr(factor, "free_symbols", ()))):
        raise _around(text)
    return factor


def _check_remarks(lines: list[str]) -> None:
    for line in filter(None, map(str.strip, lines)):
        harmless = re.fullmatch(r"[\w, ]+= *(symbols|Symbol|var)\([^()=]*\)|from \w+ import \*", line)
        is_title = (has_word(line) or is_name(line.rstrip(":"))) and not re.search(
            r"[=\[{]|^[-+*/]|\w\(", line
        )
        if not harmless and not is_title:
            raise _around(line)


def _nested(group: str, depth: int) -> list[Any]:
    """A bracketed group as nested lists of cells."""
    if depth > 2:
        raise InputError("the brackets are nested too deeply for a list of matrices")
    body = group if _end(group, 0) < len(group) else group[1:-1]
    body = re.sub(r"(?<=\S)[ \t]*\.\.\.[ \t]*\n", " ", body)
    if _group(split(body.strip(), ",;")[0]) or re.match(r"\s*[\[{]", body):
        items = [item for item in split(body, ",;") if item.strip()]
        if len(items) == 1 and not _group(items[0]):
            items = [item for item in split(body, " ") if item]
        groups = [_group(item) for item in items]
        if not all(groups) or (len(split(body, ",")) > 1 and len(split(body, ";")) > 1):
            raise InputError("brackets are mixed with entries or dots: write out every row in the same way")
        return [_nested(inner, depth + 1) for inner in groups]
    if len(split(body, ";")) > 1 or (depth == 0 and group[0] == "["):
        rows = [row.strip().removesuffix(",") for row in split(body, ";\n") if row.strip()]
        return [[c for part in split(row, ",") for c in _tidy(split_at_spaces(part) or [""])] for row in rows]
    cells = split(body.strip().removesuffix(","), ",")
    if len(cells) == 1 and group[0] == "[":
        # NumPy pads a complex number on both sides of its imaginary part.
        cells = split_at_spaces(
            re.sub(r" *([-+][\d.]+(?:e[-+]\d+)?) *j", r"\1j", body) if "." in body else body
        )
    return _tidy(cells) if body.strip() else []


def _group(item: str) -> str:
    """The bracketed group that an item consists of, without any constructor around it, or else ''."""
    match = _ITEM.fullmatch(item.strip())
    assert match
    inner = (match["inner"] or match["bare"] or "").strip()
    if inner[:1] not in CLOSERS or _end(inner, 0) < len(inner):
        return ""
    return inner if inner[0] != "(" or len(split(inner[1:-1], ",")) > 1 else ""


def _tidy(cells: list[str]) -> list[str]:
    return [re.sub(r"\b(?:float|int|complex)\d+\(", "(", c) if "(" in c else c for c in map(unquoted, cells)]


def _grids(nested: list[Any]) -> Iterator[list[list[str]]]:
    if all(isinstance(item, str) for item in nested):
        yield [nested] if nested else []
    elif all(isinstance(cell, str) for row in nested for cell in row):
        yield nested
    else:
        for grid in nested:
            if not all(isinstance(row, list) and all(isinstance(c, str) for c in row) for row in grid):
                raise InputError("the brackets are nested unevenly")
            yield grid
