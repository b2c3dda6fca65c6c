"""The command as a process of its own, with real pipes, terminals and signals."""

import json
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import exact_sbut

COMMAND = [sys.executable, "-m", "exact_sbut"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(exact_sbut.__file__).parents[1])}
posix = pytest.mark.skipif(os.name != "posix", reason="needs terminals and signals")


def process(line, environment=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(
        [*COMMAND, *line.split()], env=ENVIRONMENT | dict(environment), timeout=120, **options
    )


@pytest.mark.parametrize("line", ["--help", "stability --help"])
def test_help_imports_nothing_heavy(line):
    done = process(line, {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {row.rpartition("|")[2].strip() for row in done.stderr.decode().splitlines()}
    assert "argparse" in imported and imported.isdisjoint({"flint", "sympy", "numpy", "tqdm", "networkx"})


def test_off_a_terminal_there_is_no_progress_and_the_bytes_repeat():
    first, second = (process("network star.csv --json", {"PYTHONHASHSEED": seed}) for seed in "12")
    assert (first.returncode, first.stderr, first.stdout) == (0, b"", second.stdout)


@pytest.mark.parametrize(
    ("line", "code"),
    [("--help", 0), ("decompose A.csv --certificate proof.json", 0), ("check A.csv --json", 1)],
)
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_changes_nothing_else(line, code, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = process(line, {"PYTHONUNBUFFERED": unbuffered}, stdout=pipe)
    assert (done.returncode, done.stderr.count(b"\n")) == (code, code)
    assert Path("proof.json").exists() == ("proof.json" in line)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_is_reported():
    with open("/dev/full", "wb") as full:
        done = process("decompose A.csv", {"PYTHONUNBUFFERED": ""}, stdout=full)
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1 and b"standard output" in done.stderr


def test_a_terminal_that_knows_only_ascii():
    Path("named.csv").write_text("source,target\nhub,Köln\nhub,α\n", encoding="utf-8")
    Path("one.csv").write_text("1\n")
    only_ascii = {"PYTHONIOENCODING": "ascii"}
    assert rb"{K\xf6ln, alpha}" in process("network named.csv", only_ascii).stdout
    assert json.loads(process("network named.csv --json", only_ascii).stdout)["clusters"][1] == ["Köln", "α"]
    assert b"this is 1x1" in process("decompose A.csv one.csv", only_ascii).stderr


@posix
def test_matrices_from_standard_input():
    done = process("decompose - --field real --json", input=b"[0 -1; 1 0]")
    assert json.loads(done.stdout)["block_sizes"] == [2]


def interrupted(line, sign):
    """Run on a terminal, press Ctrl-C once it shows the sign, and return the exit status and the output."""
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    with subprocess.Popen(
        [*COMMAND, *line.split()],
        env=ENVIRONMENT,
        stdout=subprocess.PIPE,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # Background jobs inherit "ignore".
    ) as child:
        os.close(terminal)
        shown, pressed = b"", False
        try:
            while chunk := read_screen(screen):
                shown += chunk
                if sign in shown and not pressed:
                    os.killpg(child.pid, signal.SIGINT)
                    pressed = True
            return child.wait(60), child.stdout.read(), shown
        finally:
            child.kill()
            os.close(screen)


def read_screen(screen):
    import select

    assert select.select([screen], [], [], 60)[0], "the command has stopped answering"
    try:
        return os.read(screen, 4096)
    except OSError:  # Linux's way to say that every writer has gone.
        return b""


@posix
def test_ctrl_c_in_exact_work():
    rng = random.Random(0)
    Path("large.json").write_text(json.dumps([[rng.randint(-9, 9) for _ in range(300)] for _ in range(300)]))
    status, out, shown = interrupted("decompose large.json --certificate proof.json", b"finding the blocks")
    assert (status, out) == (-signal.SIGINT, b"") and b"Traceback" not in shown
    assert not Path("proof.json").exists()


@posix
@pytest.mark.parametrize("place", ["", "--jobs 2"])
def test_ctrl_c_in_a_sweep(place):
    line = (
        f"stability star.csv --model optoelectronic --sweep beta=7:8:4 --duration 1e9 --csv table.csv {place}"
    )
    status, out, shown = interrupted(line, b"0%|")
    assert (status, out) == (130, b"") and b"interrupted" in shown and b"Traceback" not in shown
    assert not Path("table.csv").exists()


def test_a_fault_in_the_program_is_not_taken_for_a_refutation(run, monkeypatch):
    monkeypatch.setattr("exact_sbut.cli.sources.matrices", lambda args: 1 / 0)
    ran = run("decompose A.csv")
    assert ran.code == 70 and "ZeroDivisionError" in ran.err
