"""Modules that have moved since a release. Its pickles name them, so the old names still resolve."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

MOVED = {
    "exact_sbut.results.decomposition": "exact_sbut.engine.decomposition",
    "exact_sbut.batches.outcomes": "exact_sbut.tasks.outcomes",
}


def _attribute(home: str, name: str) -> object:
    if name.startswith("_"):  # Tools probe every loaded module for such names, and should import nothing.
        raise AttributeError(name)
    return getattr(import_module(home), name)


def keep_old_names() -> None:
    for old, home in MOVED.items():
        sys.modules[old] = ModuleType(old)
        vars(sys.modules[old])["__getattr__"] = partial(_attribute, home)
