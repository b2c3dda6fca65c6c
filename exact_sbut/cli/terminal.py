"""Printing that survives a closed pipe and a terminal of any encoding."""

import errno
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Protocol, TextIO

from exact_sbut.errors import InputError
from exact_sbut.phrases import printable

_ASCII = {
    **{"×": "x", "·": "*", "−": "-", "–": "-", "—": "-", "±": "+/-", "√": "sqrt", "ᵀ": "^T", "…": "..."},
    **{"→": "->", "←": "<-", "↔": "<->", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "⊕": "(+)", "∞": "inf"},
    **dict.fromkeys("─━═┄╌", "-"),
    **dict.fromkeys("│┃║┆╎⎢⎥", "|"),
    **dict.fromkeys("┼┌┐└┘├┤┬┴", "+"),
}
_RAISED = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


class _Result(Protocol):
    def to_dict(self) -> Mapping[str, object]: ...


def say(text: object) -> None:
    """Print to standard output. A reader that has left, as ``head`` does, is no error."""
    try:
        _write(sys.stdout, f"{text}\n")
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL.
            raise InputError(f"cannot write to standard output: {error.strerror}") from None


def say_json(data: Mapping[str, object]) -> None:
    say(as_json(data))


def say_result(result: _Result, *, json: bool) -> None:
    say(as_json(result.to_dict()) if json else result)


def as_json(data: Mapping[str, object]) -> str:
    """One object, in ASCII, with a line for each of its keys."""
    import json

    lines = (f" {json.dumps(key)}: {json.dumps(value, allow_nan=False)}" for key, value in data.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def complain(message: str) -> None:
    """Print one line to standard error."""
    _to_stderr(f"exact-sbut: {printable(message)}\n")


@contextmanager
def stages(first: str = "") -> Iterator[Callable[[str], None] | None]:
    """On a terminal, a function that shows the current stage on a line that is erased at the end."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    width = 0

    def show(stage: str) -> None:
        nonlocal width
        line = f"{stage} ..."[: _columns() - 1]
        _to_stderr(f"\r{line:<{width}}")
        width = len(line)

    try:
        if first:
            show(first)
        yield show
    finally:
        _to_stderr(f"\r{'':<{width}}\r")


def _columns() -> int:
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        return 80


def _to_stderr(text: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(encodable(text, stream.encoding or "utf-8"))
        stream.flush()
    except OSError:
        # Python flushes again as it exits, and would report the same failure with a traceback.
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        raise


def encodable(text: str, encoding: str) -> str:
    r"""The text, with whatever the encoding lacks spelled out.

    >>> encodable("T⁻¹ is 2×2; σ₁ ≤ 1 at Köln", "ascii")
    'T^-1 is 2x2; sigma_1 <= 1 at K\\xf6ln'
    """
    if _fits(text, encoding):
        return text
    pattern = rf"[{_RAISED}]+|[₀-₉]+|[^\x00-\x7f]"
    return re.sub(pattern, lambda m: m[0] if _fits(m[0], encoding) else _spelled(m[0]), text)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelled(mark: str) -> str:
    if mark[0] in _RAISED or "₀" <= mark[0] <= "₉":
        return ("^" if mark[0] in _RAISED else "_") + unicodedata.normalize("NFKC", mark).replace("−", "-")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(mark, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        return name if greek[1] == "SMALL" else name.capitalize()
    return _ASCII.get(mark) or mark.encode("ascii", "backslashreplace").decode()
