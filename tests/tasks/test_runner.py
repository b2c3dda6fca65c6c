"""Batches give the serial results wherever they run, and survive bad inputs, crashes and Ctrl-C."""

import contextlib
import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from exact_sbut.batches import run_batch
from exact_sbut.errors import InputError


class Awkward(Exception):
    """Cannot be unpickled, since it takes two arguments."""

    def __init__(self, first, second):
        super().__init__(f"{first}\n{second}")


def square(x):
    if x == "crash":
        os._exit(9)
    if x == "exit":
        sys.exit(3)
    if x == "awkward":
        raise Awkward("one", "two")
    if x == "refuse":
        raise InputError("not a number")
    return (lambda: x) if x == "unpicklable" else x * x


MIXED = [1, "refuse", 2, "awkward", 3, "exit", None, 4]


def test_a_bad_input_loses_nothing_else():
    batch = run_batch(square, iter(MIXED))
    assert batch.values == [1, None, 4, None, 9, None, None, 16]
    assert [f.error_type for f in batch.failures] == ["InputError", "Awkward", "SystemExit", "TypeError"]
    assert (batch[1].error, batch[3].error) == ("not a number", "Awkward: one two")
    assert str(batch).startswith("4 of 8 done, 4 failed\n  refuse: not a number")


def test_local_processes_equal_serial():
    assert run_batch(square, MIXED, jobs=2) == run_batch(square, MIXED)


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_equals_serial_and_stays_open(kind):
    with kind(2) as executor:
        assert run_batch(square, MIXED, executor=executor) == run_batch(square, MIXED)
        assert executor.submit(square, 5).result() == 25


def test_a_crashing_process_is_blamed_on_its_input_alone():
    batch = run_batch(square, [1, 2, "crash", 3, "unpicklable", *range(4, 12)], jobs=2)
    assert batch.values == [1, 4, None, 9, None, *(x * x for x in range(4, 12))]
    assert batch[2].error_type == "WorkerDied"


def test_a_broken_executor_still_gives_an_outcome_for_each_input():
    with ProcessPoolExecutor(1) as executor:
        batch = run_batch(square, [2, "crash", 3], executor=executor)
    assert batch.values == [4, None, None]


def test_no_inputs():
    assert run_batch(square, [], jobs=2).values == []


@pytest.mark.parametrize(
    ("job", "inputs", "options", "message"),
    [
        (square, "abc", {}, "must be a list"),
        (square, 3, {}, "must be a list"),
        (None, [1], {}, "must be a function"),
        (square, [1], {"jobs": 0}, "at least 1"),
        (square, [1], {"jobs": 1.5}, "whole number"),
        (square, [1], {"jobs": 2, "executor": object()}, "only one of"),
        (square, [1], {"executor": 4}, "must be a concurrent"),
        (square, [1], {"scheduler": " "}, "must be an address"),
        (lambda x: x, [1], {"jobs": 2}, "top level of a module"),
    ],
)
def test_bad_options(job, inputs, options, message):
    with pytest.raises(InputError, match=message):
        run_batch(job, inputs, **options)


def test_progress_goes_to_standard_error_only_when_wanted(capsys):
    run_batch(square, [1, 2])
    assert capsys.readouterr() == ("", "")
    run_batch(square, [1, 2], progress=True)
    out, err = capsys.readouterr()
    assert out == "" and "/2" in err


SCRIPT = """
    import os, pathlib, sys, time
    from exact_sbut.batches import run_batch

    def job(x):
        if x >= 2 and "STALL" in environment():
            pathlib.Path(f"stalled-{os.getpid()}").touch()
            time.sleep(100)
        return x * x

    def environment():
        return os.environ

    if __name__ == "__main__":
        try:
            batch = run_batch(job, range(5), jobs=int(sys.argv[1]), folder="results")
        except KeyboardInterrupt:
            sys.exit(130)
        print(batch.values, [outcome.resumed for outcome in batch])
"""


@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_every_process_and_the_batch_resumes(tmp_path, jobs):
    (tmp_path / "survey.py").write_text(textwrap.dedent(SCRIPT))
    command = [sys.executable, "survey.py", str(jobs)]
    process = subprocess.Popen(
        command,
        cwd=tmp_path,
        env=os.environ | {"STALL": "1"},
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        for _ in range(1200):
            stalled = [int(path.name.split("-")[1]) for path in tmp_path.glob("stalled-*")]
            if len(stalled) == jobs and len(list(tmp_path.glob("results/*.json"))) == 2:
                break
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)
        for pid in stalled:
            with pytest.raises(ProcessLookupError):
                os.kill(pid, 0)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    again = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert again.stdout == "[0, 1, 4, 9, 16] [True, True, False, False, False]\n"
