"""Writing a file whole or not at all."""

import glob
import os
import shutil
from contextlib import suppress
from pathlib import Path

from exact_sbut.errors import InputError
from exact_sbut.phrases import printable


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write text (as UTF-8) or bytes, so that a failure or an interruption leaves the old file as it was.

    A symbolic link is followed, and an existing file keeps its permissions. Raises InputError, naming the
    file, if it cannot be written.
    """
    try:
        data = content.encode() if isinstance(content, str) else content
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device must be written to, not replaced. A directory fails here, with its reason.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{printable(os.fspath(path))}: cannot write the file: {reason}") from None


def remove_drafts(path: str) -> None:
    """Remove what a process left if it was killed while it wrote this file."""
    target = Path(os.path.realpath(path))
    with suppress(OSError):
        for draft in target.parent.glob(f".{glob.escape(target.name[:40])}.{'?' * 12}.part"):
            draft.unlink()


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
