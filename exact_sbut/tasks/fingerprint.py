"""A digest of a job or an input that changes whenever the result could.

Pickled bytes will not do: they hold a function's name but not its code, a file's name but not its
contents, and they order a set differently in each process. A digest that changes needlessly only costs a
recomputation, so doubt is resolved that way.
"""

import copyreg
import functools
import hashlib
import os
import re
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_PACKAGE = __name__.partition(".")[0]
_RESULT = re.compile(r"[0-9a-f]{40}\.json")


def fingerprint(value: object) -> str:
    """Return a hexadecimal digest of `value`, or raise what pickling it would.

    >>> fingerprint({"b", "a"}) == fingerprint({"a", "b"}), fingerprint(1) == fingerprint(1.0)
    (True, False)
    """
    return _digest(value, {}, set()).hex()


def named_files(value: object) -> set[str]:
    """Return the files whose contents are part of the digest of `value`."""
    files: set[str] = set()
    _digest(value, {}, files)
    return files


def _digest(value: object, active: dict[int, int], files: set[str]) -> bytes:
    digest = hashlib.sha256(f"{type(value).__module__}.{type(value).__qualname__}:".encode())
    if value is None or value is ... or type(value) in (bool, float, complex):
        digest.update(repr(value).encode())
    elif type(value) is int:
        digest.update(hex(value).encode())
    elif isinstance(value, bytes | bytearray):
        digest.update(value)
    elif type(value) is str or isinstance(value, os.PathLike):
        digest.update(ascii(os.fspath(value)).encode() + _contents(value))
        if os.path.isfile(value):
            files.add(os.fsdecode(value))
    elif id(value) in active:
        digest.update(f"cycle {active[id(value)]}".encode())
    else:
        active[id(value)] = len(active)
        parts = [_digest(part, active, files) for part in _parts(value)]
        digest.update(b"".join(sorted(parts) if type(value) in (set, frozenset) else parts))
        del active[id(value)]
    return digest.digest()


def _parts(value: Any) -> Iterator[object]:
    if type(value) in (list, tuple, set, frozenset):
        yield from value
    elif type(value) in (dict, types.MappingProxyType):
        yield from value.items()
    elif isinstance(value, types.ModuleType):
        yield _module(value.__name__)
    elif isinstance(value, types.CodeType):
        yield from (value.co_code, value.co_consts, value.co_names, value.co_varnames)
    elif isinstance(value, types.FunctionType):
        yield from _function_parts(value)
    elif isinstance(value, type):
        yield from (value.__qualname__.encode(), _module(value.__module__))
        if not _installed(value.__module__):
            yield value.__bases__
            yield _class_members(value)
    else:
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            yield from (reduced.encode(), getattr(value, "__wrapped__", None))
        else:
            yield from (list(part) if isinstance(part, Iterator) else part for part in reduced)


def _function_parts(function: types.FunctionType) -> Iterator[object]:
    yield from (function.__qualname__.encode(), _module(function.__module__))
    yield [cell.cell_contents for cell in function.__closure__ or ()]
    if not _installed(function.__module__) or "<" in function.__qualname__:
        yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    if not _installed(function.__module__):
        for name in sorted(_names(function.__code__) & function.__globals__.keys()):
            yield function.__globals__[name]


def _class_members(kind: type) -> list[object]:
    """The methods and constants of a user's class, without the interpreter's own bookkeeping."""
    members: list[object] = []
    for name, member in vars(kind).items():
        if isinstance(member, staticmethod | classmethod):
            member = member.__func__
        elif isinstance(member, property):
            member = member.fget
        elif isinstance(member, functools.cached_property):
            member = member.func
        descriptor = hasattr(type(member), "__get__") and not callable(member)
        internal = name.startswith(("__", "_abc")) and not isinstance(member, types.FunctionType)
        if not (descriptor or internal or name in ("__repr__", "__annotate_func__")):
            members.append((name.encode(), member))
    return members


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*inner)


def _installed(module: str | None) -> bool:
    """Whether the module is a library's, whose version and file stand for its code."""
    top = (module or "").partition(".")[0]
    file = getattr(sys.modules.get(top), "__file__", None) or ""
    if top == _PACKAGE or (top in sys.stdlib_module_names and (not file or file.startswith(sys.base_prefix))):
        return True
    return top != "__main__" and ("site-packages" in file or "dist-packages" in file)


def _module(name: str | None) -> bytes:
    top = (name or "").partition(".")[0]
    if top == _PACKAGE:
        return f"{name} ".encode() + package_digest()
    if _installed(name):
        return _library_module(name or "")
    # A script changes whenever its list of inputs grows, so only the functions it calls are compared.
    file = None if top == "__main__" else getattr(sys.modules.get(name or ""), "__file__", None)
    return f"{name} ".encode() + (_contents(file) if file else b"")


@functools.cache
def _library_module(name: str) -> bytes:
    version = getattr(sys.modules.get(name.partition(".")[0]), "__version__", "")
    return f"{name} {version} ".encode() + _contents(getattr(sys.modules.get(name), "__file__", None) or "")


@functools.cache
def package_digest() -> bytes:
    """The package's own source, which a version number does not pin down in a checkout."""
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(map(_contents, sources))).digest()


def _contents(path: str | os.PathLike[Any]) -> bytes:
    """Digest the file that `path` names, if any. Only a path object, not text, stands for a folder."""
    if os.path.isfile(path):
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    if not isinstance(path, str) and os.path.isdir(path):
        # A folder can be huge, so its files are not read. It may also hold the results folder.
        files = (file for file in Path(os.fsdecode(path)).rglob("*") if not _RESULT.fullmatch(file.name))
        stats = ((file, file.stat()) for file in sorted(files) if file.is_file())
        return ascii([(str(file), s.st_size, s.st_mtime_ns, s.st_ctime_ns) for file, s in stats]).encode()
    return b""
