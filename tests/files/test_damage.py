"""Fuzzing of every reader with damaged files. Set SBUT_FUZZ_EXAMPLES for a longer run."""

import io
import os
import random
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from exact_sbut.errors import InputError
from exact_sbut.files.matrices.formats import read_matrices
from exact_sbut.files.networks.clusters import read_clusters
from exact_sbut.files.networks.formats import read_network

EXAMPLES = int(os.environ.get("SBUT_FUZZ_EXAMPLES", 60))


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return re.sub(rb"(?<=Created on: ).{24}", b"-" * 24, buffer.getvalue())  # MATLAB files hold the time.


def clusters(path):
    return read_clusters(path, ["a", "b", "c"])


SAMPLES = {
    "table.csv": (read_matrices, "Title\n,a,b\na,1,0.5\nb,-2,1/3\n\n,a,b\na,0,1\nb,1,0\n"),
    "table.txt": (read_matrices, "A =\n 1 -2 3\n 0 1 + 2i 0\n 4 5 6\n"),
    "set.json": (
        read_matrices,
        '{"matrices": [[[1, "x"], [0, 2.5]], {"size": 2, "entries": [[0, 1, "1"]]}]}',
    ),
    "market.mtx": (read_matrices, "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n1 1 0.5\n3 1 2\n"),
    "source.tex": (
        read_matrices,
        r"$A = \frac12\left(\begin{array}{cc} 1 & \sqrt{2} \\ 0 & 3 \end{array}\right)$",
    ),
    "source.m": (
        read_matrices,
        "A = 2*[1 -2; 3 4];\nB = np.array([[0, 1], [1, 0]])\nC = {{1, 0}, {0, 1}}/2\n",
    ),
    "stack.npy": (read_matrices, saved(lambda f: np.save(f, np.ones((2, 2, 2))))),
    "sparse.npz": (read_matrices, saved(lambda f: scipy.sparse.save_npz(f, scipy.sparse.eye(3).tocsr()))),
    "named.mat": (
        read_matrices,
        saved(lambda f: scipy.io.savemat(f, {"A": np.eye(2), "B": np.ones((2, 2))})),
    ),
    "nested.mat": (
        read_matrices,
        saved(lambda f: scipy.io.savemat(f, {"s": {"A": 1j * scipy.sparse.eye(2).tocsc(), "why": "text"}})),
    ),
    "edges.csv": (read_network, 'source,target,weight\na,"b c",0.5\nb c,d,2\nd,a,-1\n'),
    "edges.txt": (read_network, "# edges\n0 1\n1 2\n2 0\n2 3\n"),
    "edges.py": (read_network, "[(0, 1), (1, 2), (2, 0)]"),
    "attributes.txt": (read_network, "a b {'weight': 2}\nb c {}\n"),
    "labelled.csv": (read_network, ",a,b,c\na,0,1,0\nb,0,0,2\nc,1,0,0\n"),
    "pajek.net": (read_network, '*Vertices 2\n1 "a"\n2 "b"\n*Arcs :1 "r"\n1 2 0.5\n*Matrix\n0 1\n1 0\n'),
    "graph.gml": (
        read_network,
        'graph [ node [ id 0 label "a" ] node [ id 1 ] edge [ source 0 target 1 value 2 ] ]',
    ),
    "graph.graphml": (
        read_network,
        '<graphml><key id="w" attr.name="weight"/><graph edgedefault="directed"><node id="a"/><node id="b"/>'
        '<edge source="a" target="b"><data key="w">2</data></edge></graph></graphml>',
    ),
    "graph.gexf": (
        read_network,
        '<gexf><graph><attributes class="edge"><attribute id="0" title="w"/></attributes><nodes>'
        '<node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" type="directed">'
        '<attvalues><attvalue for="0" value="2"/></attvalues></edge></edges></graph></gexf>',
    ),
    "modes.net": (read_network, "*Vertices 3 1\n*Matrix\n1 2\n*Arcs\n1 2 h1 0\n"),
    "out.modes": (read_network, "% bip weighted\n1 1 0.10000000000000001\n1 2 2\n"),
    "octave.mat": (
        read_matrices,
        "# name: A\n# type: sparse matrix\n# nnz: 1\n# rows: 2\n# columns: 2\n2 1 (5,1)\n"
        "# name: B\n# type: int8 matrix\n# ndims: 3\n2 2 1\n1\n2\n3\n4\n",
    ),
    "old.xls": (read_matrices, (Path(__file__).parent / "text" / "pair.xls").read_bytes()),
    "graph.json": (
        read_network,
        '{"directed": true, "nodes": [{"id": 0}, {"id": 1}], '
        '"links": [{"source": 0, "target": 1, "weight": 2}]}',
    ),
    "clusters.csv": (clusters, "node,cluster\na,one\nb,two\nc,two\n"),
    "clusters.txt": (clusters, "one: a\ntwo: b c\n"),
    "clusters.json": (clusters, '{"one": ["a"], "two": ["b", "c"]}'),
}
PIECES = [bytes([byte]) for byte in b"019,;:\t \n\"'[](){}#%*-./\\&=<>ax\0\xff"]
PIECES += [b"null", b"[]", b"{}", b"true", b"\n\n", b"1e9", "−é²".encode()]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 5, 12, len(data)])
        copied = data[rng.randrange(len(data) + 1) :][: rng.randint(1, 15)]
        if rng.random() < 0.3:  # Binary formats notice any change of length at once.
            data = (
                data[:start]
                + bytes([rng.choice([rng.randrange(20), rng.randrange(256)])])
                + data[start + 1 :]
            )
            continue
        data = data[:start] + rng.choice([b"", copied, rng.choice(PIECES), rng.choice(PIECES)]) + data[end:]
    return data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_gets_one_line_that_names_it(tmp_path, name):
    read, content = SAMPLES[name]
    data = content.encode() if isinstance(content, str) else content
    path, rng = tmp_path / name, random.Random(name)
    path.write_bytes(data)
    assert read(path)
    for _ in range(EXAMPLES):
        path.write_bytes(bad := damaged(data, rng))
        try:
            read(path)
        except InputError as error:
            assert str(error).startswith(str(path)) and str(error).isprintable(), bad
        except Exception as error:
            raise AssertionError(bad) from error


@pytest.mark.parametrize(("position", "value"), [(176, 0), (176, 14), (176, 200), (145, 8)])
def test_a_mat_file_that_would_crash_scipy(tmp_path, position, value):
    """Byte 176 is the type of the first array's values, and byte 145 holds its flag for complex values."""
    data = bytearray(SAMPLES["named.mat"][1])
    data[position] = value
    (tmp_path / "a.mat").write_bytes(data)
    with pytest.raises(InputError, match="an array is damaged"):
        read_matrices(tmp_path / "a.mat")
