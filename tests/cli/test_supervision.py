"""Work that never returns to the interpreter is ended all the same. The waits only guard against a hang."""

import os
import subprocess
import sys
import threading
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path

import pytest

import exact_sbut
from exact_sbut.cli.supervision import SupervisedTasks, supervised
from exact_sbut.errors import TimeLimitError

ENDLESS = partial(sum, range(10**18))  # One call into C, which holds the lock and sees no signal.
STUCK = """
import os, sys
from exact_sbut.cli import main
{place} = lambda *args, **options: sum(range(10**18))
sys.exit(main())
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the stand-in must reach the child")
@pytest.mark.parametrize(
    ("line", "place", "seconds"),
    [
        ("check A.csv", "import json; json.loads", "0.2"),
        ("decompose A.csv --certificate proof.json", "import exact_sbut.engine.decompose; os.fsync", "1.5"),
    ],
)
def test_a_command_is_ended_and_leaves_no_file(line, place, seconds):
    before = set(os.listdir())
    done = subprocess.run(
        [sys.executable, "-c", STUCK.format(place=place), *line.split(), "--time-limit", seconds],
        env={**os.environ, "PYTHONPATH": str(Path(exact_sbut.__file__).parents[1])},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (3, "", 1)
    assert "time limit" in done.stderr and set(os.listdir()) == before


def test_each_task_has_a_limit_of_its_own():
    with SupervisedTasks(1, 0.01) as executor:
        assert isinstance(executor.submit(ENDLESS).exception(120), TimeLimitError)
    with SupervisedTasks(2, 1e300) as executor:
        assert isinstance(executor.submit(os._exit, 1).exception(120), BrokenExecutor)
        assert executor.submit(pow, 2, 3).result(120) == 8
        running = executor.submit(ENDLESS)
    assert running.done()


def test_as_on_windows():
    assert supervised(partial(pow, 2, 3), 120, "spawn", threading.Event()) == 8


def test_a_limit_that_is_met_changes_nothing(run):
    for line in ("decompose --batch A.csv B.csv ragged.csv --json", "network star.csv --json"):
        assert run(f"{line} --time-limit 100") == run(line)
