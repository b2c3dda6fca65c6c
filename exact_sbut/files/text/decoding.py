"""The bytes and the text of a file, however it was saved."""

import codecs
import gzip
import io
import os
import re
import unicodedata
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.inputs.limits import MAX_FILE_BYTES
from exact_sbut.phrases import located, printable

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


# What comes along with text copied from a terminal or a Markdown page: colour codes and code fences.
_DRESSING = re.compile(r"\x1b\[[0-9;]*m|^```\w*[ \t]*$", re.MULTILINE)
_STRAY = re.compile("[\udc80-\udcff]")


def read_text(path: FilePath) -> str:
    r"""The text of a file, with no byte-order mark and with every line ending as ``\n``.

    UTF-8, UTF-16 and UTF-32 are recognized, and anything else is read as Windows-1252. Accents are composed
    (NFC), and a gzipped file is unpacked. Raises InputError, naming the file, if it is unreadable, too
    large or not text.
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


@contextmanager
def library_reading(kind: str) -> Iterator[None]:
    """The libraries meet a damaged file with any kind of exception, or with a warning and a gap."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Reading `.npy`")  # Old headers only take longer to read.
            warnings.filterwarnings("error", "Unreadable variable|Duplicate variable")
            yield
    except InputError:
        raise
    except ImportError as error:
        raise InputError(
            f"{kind} files need {error.name}: pip install {error.name}, or the 'formats' extra"
        ) from None
    except Exception as error:
        if "allow_pickle" in str(error) and "bject arrays" in str(error):
            raise InputError(
                "the array holds pickled objects, which could run code: save numbers or text"
            ) from None
        raise InputError(f"this is not a readable {kind} file ({printable(str(error))[:80]})") from None


def decode(data: bytes) -> str:
    """Bytes as text, as ``read_text`` describes."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding}: the file is damaged") from None
        text = _as_windows_text(data)
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if re.search("[\x00-\x08]", text):
        raise InputError("this is a binary file, not text")
    text = re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text)
    return unicodedata.normalize("NFC", _DRESSING.sub("", text) if "\x1b" in text or "```" in text else text)


def is_guessed(data: bytes) -> bool:
    """Whether ``decode`` has to assume Windows-1252, which may garble names."""
    return not data.isascii() and not _encoding(data) and bool(_STRAY.search(_escaped(data)))


def _escaped(data: bytes) -> str:
    return data.decode("utf-8", errors="surrogateescape")


def _as_windows_text(data: bytes) -> str:
    """Windows-1252: for the whole text, or only for a few stray bytes if the rest is UTF-8."""
    text = _escaped(data)
    if 2 * len(_STRAY.findall(text)) > len(re.findall(r"[^\x00-\x7f]", text)):
        return data.decode("cp1252", errors="replace")
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"), text)


def _encoding(data: bytes) -> str | None:
    """By the byte-order mark. UTF-16 with none shows in the zero byte that goes with each ASCII character."""
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[:400:2], data[1:400:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 10 * others.count(0):
            return name
    return None
