import gzip

import pytest

from exact_sbut.errors import InputError
from exact_sbut.files.text import decoding as text
from exact_sbut.files.text.decoding import read_text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_line_endings(tmp_path, encoding, ending, pack):
    (tmp_path / "a").write_bytes(pack(f"é,–1{ending}2,3{ending}".encode(encoding)))
    assert read_text(tmp_path / "a") == "é,–1\n2,3\n"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x89PNG\0\1\2\3", "binary"),
        (b"\xff\xfe1\x002", "damaged"),
        (gzip.compress(b"1")[:-5], "cannot read"),
    ],
    ids=["binary", "odd length", "cut short"],
)
def test_what_is_not_text(tmp_path, data, cause):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(InputError, match=rf"a\.csv: .*{cause}"):
        read_text(tmp_path / "a.csv")


def test_missing_file_and_directory(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match=f"{path.name}: cannot read the file"):
            read_text(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_holds_after_unpacking(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 1 << 20)
    (tmp_path / "a").write_bytes(pack(b"0" * (1 << 21)))
    with pytest.raises(InputError, match="past the limit"):
        read_text(tmp_path / "a")


@pytest.mark.parametrize(
    "data",
    [
        "Köln é\n".encode(),
        "Ko\u0308ln e\u0301\n".encode(),
        "\x1b[32mKöln\x1b[0m é\n".encode(),
        "Köln ".encode() + b"\xe9\n",
    ],
    ids=["plain", "accents apart", "colour codes", "one stray byte"],
)
def test_one_text_however_it_was_copied(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    assert read_text(tmp_path / "a") == "Köln é\n"
