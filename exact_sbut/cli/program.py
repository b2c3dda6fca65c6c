"""From the arguments to a command, and from its outcome to an exit code."""

import sys
from collections.abc import Sequence
from importlib import import_module

from exact_sbut.cli import exits
from exact_sbut.cli.arguments import parse
from exact_sbut.cli.terminal import complain
from exact_sbut.errors import SbutError, TimeLimitError, UndecidedError


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``exact-sbut`` with these arguments, or with those of the process, and return the exit code."""
    most_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # An exact answer can be longer than Python prints by default.
    try:
        args = parse(list(sys.argv[1:] if argv is None else argv))
        return int(import_module(f"exact_sbut.cli.{args.command}").run(args))
    except SystemExit as finished:  # --help and --version
        return int(finished.code or 0)
    except KeyboardInterrupt:
        complain("interrupted")
        return exits.INTERRUPTED
    except (UndecidedError, TimeLimitError, MemoryError) as error:
        complain(f"undecided: {error if isinstance(error, SbutError) else 'the memory ran out'}")
        return exits.UNDECIDED
    except SbutError as error:
        complain(str(error))
        return exits.BAD_INPUT
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        complain("this is a fault in the program, and says nothing about the input")
        return exits.CRASHED
    finally:
        sys.set_int_max_str_digits(most_digits)
