"""Time limits that hold. Nothing interrupts FLINT, so the work runs in a process that can be ended."""

import faulthandler
import multiprocessing
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from time import monotonic
from typing import Any, TypeVar

from exact_sbut.cli.stopping import past_limit
from exact_sbut.tasks.executors import MOST_WINDOWS_JOBS, start_worker

Result = TypeVar("Result")

# How long a process has after its limit to stop by itself, and to say at which stage it was.
_GRACE = 0.5
_LONGEST_TIMER = 1e6  # In seconds: Windows has none of 50 days.


def supervised(work: Callable[[], Result], seconds: float, method: str, stop: threading.Event) -> Result:
    """The result of ``work`` in a process that multiprocessing starts by this method.

    Raises TimeLimitError soon after ``seconds`` or once ``stop`` is set, and BrokenExecutor if it dies.
    """
    context: Any = multiprocessing.get_context(method)
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(work, seconds, sender))
    with sender:
        process.start()
    try:
        end = monotonic() + seconds + _GRACE
        while not receiver.poll(0.05):
            if stop.is_set() or monotonic() > end:
                raise past_limit(seconds)
            if not process.is_alive() and not receiver.poll():  # Its own workers may hold the pipe open.
                raise EOFError
        result: Result = receiver.recv()
        process.join(_GRACE)
        return result
    except EOFError:
        raise BrokenExecutor("the process died: it crashed or ran out of memory") from None
    finally:
        process.kill()
        process.join()
        receiver.close()


def _serve(work: Callable[[], object], seconds: float, sender: Connection) -> None:
    start_worker()
    with open(os.devnull, "w") as nowhere:
        if seconds < _LONGEST_TIMER:  # Should the parent be killed, this timer works even inside FLINT.
            faulthandler.dump_traceback_later(seconds + 4 * _GRACE, exit=True, file=nowhere)
        result = work()
        with suppress(OSError):
            sender.send(result)


class SupervisedTasks(ThreadPoolExecutor):
    """An executor that gives each task a process of its own, and the same number of seconds."""

    def __init__(self, jobs: int, seconds: float) -> None:
        super().__init__(min(jobs, MOST_WINDOWS_JOBS) if sys.platform == "win32" else jobs)
        self._stop = threading.Event()
        # Forking among threads is unsafe, and the server saves each task from importing the package.
        method = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
        if method == "forkserver":
            multiprocessing.set_forkserver_preload(["exact_sbut.batches"])
        self._run = partial(supervised, seconds=seconds, method=method, stop=self._stop)

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        return super().submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._stop.set()
        super().shutdown(wait, cancel_futures=True)
