import shlex
from pathlib import Path

import pytest

from exact_sbut.algebra import numbers
from exact_sbut.inputs import limits

DOCS = Path(__file__).parents[2] / "docs"


def test_the_commands_in_the_manual_run(run):
    pytest.importorskip("matplotlib")
    lines = (DOCS / "command-line.md").read_text(encoding="utf-8").splitlines()
    commands = [shlex.split(line)[2:] for line in lines if line.startswith("$ exact-sbut")]
    assert commands
    for words in commands:
        short = ["--duration", "16", "--transient", "8"] if words[0] == "stability" else []
        ran = run("", *words, *short)
        assert (ran.code, ran.err) == (0, ""), words


def test_the_manual_states_every_limit():
    table = (DOCS / "inputs.md").read_text(encoding="utf-8").partition("## Limits")[2]
    stated = [row.split("|")[2].strip() for row in table.splitlines() if row.startswith("| ")][1:]
    values = {
        name: x for module in (limits, numbers) for name, x in vars(module).items() if name[:4] == "MAX_"
    }
    assert stated == [f"{x >> 20:,} MiB" if "BYTES" in name else f"{x:,}" for name, x in values.items()]
