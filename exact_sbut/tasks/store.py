"""The results folder: one JSON file for each finished input, named by a digest of the job and the input."""

import json
import os
import tempfile
from pathlib import Path

from exact_sbut.errors import InputError
from exact_sbut.tasks.fingerprint import fingerprint, named_files, package_digest
from exact_sbut.tasks.outcomes import Failure
from exact_sbut.writing import write_whole

FORMAT = "exact-sbut-batch-result"
MISSING = object()


class Store:
    """Results are JSON and not pickles, so opening a colleague's folder runs no code."""

    def __init__(self, folder: str | os.PathLike[str], job: object) -> None:
        self.folder = Path(folder)
        try:
            self.job = fingerprint((job, package_digest()))
            self.files = {file: fingerprint(file) for file in named_files(job)}
        except Exception as error:
            raise InputError(
                f"cannot tell when this job changes, so it cannot resume ({Failure.of(error).message})"
            ) from error
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
        except OSError as error:
            raise InputError(f"{folder}: cannot be the results folder: {error.strerror}") from None

    def key(self, item: object) -> str | None:
        """Return None for an input that has no digest. It is run every time."""
        try:
            return fingerprint((self.job.encode(), item))[:40]
        except Exception:
            return None

    def unchanged(self, key: str | None, item: object) -> bool:
        """Whether the input, and the files that the job names, are still as they were at the start."""
        return self.key(item) == key and all(fingerprint(file) == was for file, was in self.files.items())

    def load(self, key: str | None) -> object:
        """Return the saved value, or `MISSING` if there is none or its file is damaged."""
        try:
            record = json.loads((self.folder / f"{key}.json").read_bytes())
            if (record["format"], record["key"], record["digest"]) == (FORMAT, key, _digest(record["value"])):
                return record["value"]
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            pass
        return MISSING

    def save(self, key: str | None, name: str, value: object) -> object:
        """Save `value` and return it as a later batch will read it, or a `Failure` if it is not JSON data."""
        try:
            value = json.loads(json.dumps(value, default=_plain))
        except (TypeError, ValueError, RecursionError) as error:
            advice = "a results folder holds JSON data, so return lists, dicts, text and numbers"
            return Failure("InputError", f"{advice}, as to_dict() does ({error})")
        if key is not None:
            record = {"format": FORMAT, "version": 1, "key": key, "input": name, "digest": _digest(value)}
            write_whole(self.folder / f"{key}.json", json.dumps(record | {"value": value}) + "\n")
        return value


def _digest(value: object) -> str:
    return fingerprint(json.dumps(value).encode())


def _plain(value: object) -> object:
    if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} is not JSON data")
