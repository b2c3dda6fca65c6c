"""From the arguments to a command, and from its outcome to an exit code."""

import sys
from collections.abc import Sequence

from exact_sbut.cli.arguments import parse
from exact_sbut.cli.commands import exit_code, run


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``exact-sbut`` with these arguments, or with those of the process, and return the exit code."""
    return exit_code(lambda: run(parse(list(sys.argv[1:] if argv is None else argv))))
