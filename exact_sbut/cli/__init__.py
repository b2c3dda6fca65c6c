"""The command ``exact-sbut``. Nothing heavy is imported until the arguments are known to be good."""

from exact_sbut.cli.program import main

__all__ = ["main"]
