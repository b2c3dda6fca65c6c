"""The bytes and the text of a file, however it was saved."""

import codecs
import gzip
import io
import os
import re
import zlib
from typing import TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.inputs.limits import MAX_FILE_BYTES
from exact_sbut.inputs.places import located

FilePath: TypeAlias = str | os.PathLike[str]

TOO_LARGE = f"the file is past the limit of {MAX_FILE_BYTES >> 20:,} MiB"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: FilePath) -> str:
    r"""The text of a file, with no byte-order mark and with every line ending as ``\n``.

    UTF-8, UTF-16 and UTF-32 are recognized, and anything else is read as Windows-1252. A gzipped file is
    unpacked. Raises InputError, naming the file, if it is unreadable, too large or not text.
    """
    with located(os.fspath(path)):
        return decode(read_bytes(path))


def read_bytes(path: FilePath) -> bytes:
    """The contents of a file, unpacked if it is gzipped. Errors leave naming the file to the caller."""
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise InputError(TOO_LARGE)
            data = _bounded(file)
        if data.startswith(b"\x1f\x8b"):
            data = _bounded(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except InputError:
        raise
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"cannot read the file: {getattr(error, 'strerror', None) or error}") from None
    return data


def _bounded(file: io.BufferedIOBase) -> bytes:
    chunks: list[bytes] = []
    while chunk := file.read(1 << 20):
        chunks.append(chunk)
        if len(chunks) > MAX_FILE_BYTES >> 20:
            raise InputError(TOO_LARGE)
    return b"".join(chunks)


def decode(data: bytes) -> str:
    """Bytes as text, as ``read_text`` describes."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding}: the file is damaged") from None
        text = data.decode("cp1252", errors="replace")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if re.search("[\x00-\x08]", text):
        raise InputError("this is a binary file, not text")
    return re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)


def _unmarked(data: bytes) -> str | None:
    """UTF-16 with no mark shows in the zero byte that goes with each ASCII character."""
    even, odd = data[:400:2], data[1:400:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 10 * others.count(0):
            return name
    return None
