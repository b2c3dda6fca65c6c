"""Wildcards in the names of files, for shells that do not expand them, as on Windows."""

import glob
import os
from argparse import Namespace

from exact_sbut.errors import InputError
from exact_sbut.phrases import counted

_MANY = ("files", "transformed", "matrices")
_ONE = ("file", "basis", "network", "clusters", "node_types")


def expand_wildcards(args: Namespace) -> None:
    """A name that exists is never a pattern, and one that matches nothing is left to be reported."""
    for key, value in vars(args).items():
        if key in _MANY and value:
            setattr(args, key, [name for pattern in value for name in _matches(pattern)])
        elif key in _ONE and value:
            if len(names := _matches(value)) > 1:
                raise InputError(f"{value}: this matches {counted(len(names), 'file')}, where one is needed")
            setattr(args, key, names[0])


def _matches(pattern: str) -> list[str]:
    return ([] if os.path.lexists(pattern) else sorted(glob.glob(pattern))) or [pattern]
