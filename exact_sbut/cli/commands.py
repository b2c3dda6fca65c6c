"""Running the command that the arguments name, within its time limit."""

import os
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from importlib import import_module

from exact_sbut.cli import batch, exits
from exact_sbut.cli.outputs import OUTPUTS
from exact_sbut.cli.stopping import deadline
from exact_sbut.cli.terminal import complain
from exact_sbut.errors import SbutError, TimeLimitError, UndecidedError
from exact_sbut.writing import remove_drafts


def exit_code(work: Callable[[], int]) -> int:
    """The code that the work returns, or that of its failure, which is then reported."""
    most_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # An exact answer can be longer than Python prints by default.
    try:
        return work()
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


def run(args: Namespace) -> int:
    """In a batch, the time limit is for each input. Otherwise it is for the whole command."""
    seconds = None if batch.is_chosen(args) else vars(args).get("time_limit")
    # Another process could not print to the streams of a caller that has replaced them.
    if seconds is None or sys.stdout is not sys.__stdout__ or sys.stderr is not sys.__stderr__:
        return _run_here(args, seconds)
    from concurrent.futures import BrokenExecutor

    from exact_sbut.cli.supervision import supervised

    work = partial(exit_code, partial(_run_here, args, seconds))
    try:
        # Only a fork keeps open files, such as the shell's <(...).
        return supervised(work, seconds, "fork" if hasattr(os, "fork") else "spawn", threading.Event())
    except BaseException as error:
        for path in filter(None, map(vars(args).get, OUTPUTS)):
            remove_drafts(path)
        if isinstance(error, BrokenExecutor):
            raise UndecidedError(str(error)) from None
        raise


def _run_here(args: Namespace, seconds: float | None) -> int:
    with warnings.catch_warnings(), deadline(seconds):
        warnings.showwarning = partial(_show_warning, warnings.showwarning)
        return int(import_module(f"exact_sbut.cli.{args.command}").run(args))


def _show_warning(usual: Callable[..., None], message: object, category: type, *place: object) -> None:
    """A plain warning is about the input, so it is a line like any other message, with no source code."""
    if category is UserWarning:
        complain(str(message))
    else:
        usual(message, category, *place)
