import pytest

from exact_sbut.errors import InputError
from exact_sbut.files.networks.clusters import read_clusters

GROUPS = [[0, 1], [2, 3], [4, 5]]
LABELS = ["blue", "blue", "pink", "pink", "red", "red"]


@pytest.fixture
def read(tmp_path):
    def read(content, nodes=range(6)):
        path = tmp_path / "clusters.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_clusters(path, nodes)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "0 1\n2 3\n4 5\n",
        "# found by hand\r\n0, 1,\r\n\r\n2, 3\r\n4, 5".encode("utf-16"),
        "Three clusters\n0;1;;\n2;3;;\n4;5;;\n",
        "0.0e+00 1.0e+00\n2.0 3.0\n4 5\n",
        "{0,1}, {2,3}, {4,5}",
        "[[0, 1], [2, 3], [4, 5]]",
        '{"format": "x", "clusters": [["0", "1"], [2, 3], [4, 5]]}',
    ],
)
def test_unnamed_clusters(read, content):
    assert read(content) == dict(zip(["C0", "C1", "C2"], GROUPS))


@pytest.mark.parametrize(
    "content",
    [
        "blue: 0 1\npink: 2, 3\nred: {4, 5}\n",
        "".join(f"{node} {label}\n" for node, label in enumerate(LABELS)),
        "".join(f"{node}: {label}\n" for node, label in enumerate(LABELS)),
        "".join(f"{label},{node}\n" for node, label in enumerate(LABELS)),
        "colour;size;node\n" + "".join(f"{label};1;{node}\n" for node, label in enumerate(LABELS)),
        "\n".join(LABELS),
        ",".join(LABELS),
        "*Vertices 6\n" + "\n".join(LABELS),
        '{"blue": [0, 1], "pink": [2, 3], "red": [4, 5]}',
        '{"clusters": [[0, 1], [2, 3], [4, 5]], "cluster_names": ["blue", "pink", "red"]}',
        str({str(node): label for node, label in enumerate(LABELS)}).replace("'", '"'),
        str(LABELS).replace("'", '"'),
    ],
)
def test_named_clusters(read, content):
    assert read(content) == dict(zip(["blue", "pink", "red"], GROUPS))


def test_numeric_labels_are_not_taken_for_nodes(read):
    assert read("0 0\n1 0\n2 1\n3 1\n4 2\n5 2\n") == read("0\n0\n1\n1\n2\n2\n") == dict(zip("012", GROUPS))


def test_names_with_spaces_and_accents(read):
    nodes = ["New York", "Z\xfcrich", "Rome"]
    assert read("New York\nZu\u0308rich, Rome\n", nodes) == {"C0": nodes[:1], "C1": nodes[1:]}
    assert read('"New York" Rome\nZürich\n', nodes) == {"C0": nodes[::2], "C1": [nodes[1]]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no clusters"),
        ("1 2 3\n4 5 6\n", "line 2: '6' is not a node.*counts from 1"),
        ("0 1 2\n3 4\n", r"missing: \{5\}"),
        ("0 1 2\n2 3 4 5\n", "node 2 is listed twice"),
        ("a: 0 1 2\na: 3 4 5\n", "same name"),
        ("blue: 0 1 2\nBlue: 3 4 5\n", "look like one"),
        ('{"a": [0, 1, 2], "a": [3, 4, 5]}', "given twice"),
        ('{"a": [0, 1, 2], "b": [3, 4, 5', "not valid JSON"),
        ("[0, 1, 1]", "a label for each"),
        ("1\nNaN\n2\n2\nNaN\n3\n", "line 2: 'NaN' marks a missing value: give node '1' a label"),
        ("node,cluster\n0,a\n1,a\n2,NA\n3,b\n4,b\n5,NA\n", "line 4: 'NA' marks a missing value"),
        ("1\n#N/A\n2\n2\n3\n3\n", "line 2: '#N/A' is a spreadsheet's error"),
    ],
)
def test_faults_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=f"clusters.txt: .*{cause}"):
        read(content)


def test_titles_above_a_column_of_labels(read):
    assert list(read("My clusters\nSecond try\n\n1\n1\n2\n2\n3\n3\n").values()) == GROUPS
