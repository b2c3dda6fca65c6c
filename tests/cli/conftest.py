import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from exact_sbut.cli import main

# A and B are [[1, 1], [0, 2]] and [[3, 0], [0, 4]] in the basis T, so block 1 drives block 0.
FILES = {
    "A.csv": "0,1\n-2,3\n",
    "B.csv": "3,0\n-1,4\n",
    "T.csv": "1,0\n1,1\n",
    "rotation.csv": "0,-1\n1,0\n",
    "ragged.csv": "1,2\n3\n",
    "star.csv": "source,target\nhub,a\nhub,b\nhub,c\n",
}


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out)

    def refused(self, *words, code=2):
        """Whether the run ended with this code and nothing but one line that holds these words."""
        one_line = self.err.startswith("exact-sbut: ") and self.err.count("\n") == 1
        return (self.code, self.out) == (code, "") and one_line and all(word in self.err for word in words)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.fixture
def run(capsys):
    def run(line, *more):
        code = main([*line.split(), *more])
        return Ran(code, *capsys.readouterr())

    return run
