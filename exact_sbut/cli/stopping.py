"""Stopping long work, on Ctrl-C or at a time limit."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from exact_sbut.errors import TimeLimitError

# The longest wait that every system's timer accepts.
_MOST_SECONDS = 1e8


class _Expired(BaseException):
    """Not an Exception, which a sweep would record as the failure of one point and then go on."""


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once. For exact work only, which has nothing to tidy up.

    Python's own handler would wait for FLINT to return, and one call can take minutes.
    """
    if not _in_main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def past_limit(seconds: float, doing: str = "") -> TimeLimitError:
    return TimeLimitError(f"the time limit of {seconds:g} s passed{doing and f' while {doing}'}")


@contextmanager
def deadline(seconds: float | None, doing: str = "") -> Iterator[None]:
    """Raise TimeLimitError between two steps of Python code. Windows has no such timer.

    Inside another deadline, that one's clock goes on, and this one only names the stage.
    """
    if seconds is None or not _in_main_thread() or not hasattr(signal, "setitimer"):
        yield
        return
    outermost = signal.getsignal(signal.SIGALRM) is not _expire
    previous = signal.signal(signal.SIGALRM, _expire)
    try:
        try:
            if outermost:
                signal.setitimer(signal.ITIMER_REAL, min(seconds, _MOST_SECONDS))
            yield
        finally:
            if outermost:
                signal.setitimer(signal.ITIMER_REAL, 0)
    except _Expired:
        raise past_limit(seconds, doing) from None
    finally:
        signal.signal(signal.SIGALRM, previous or signal.SIG_DFL)


def _expire(*_: object) -> None:
    raise _Expired


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
