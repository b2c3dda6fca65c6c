import os

import pytest

from exact_sbut.errors import InputError
from exact_sbut.writing import write_whole


def test_text_is_written_as_utf8_and_bytes_as_they_are(tmp_path):
    write_whole(tmp_path / "a", "√2\n")
    write_whole(tmp_path / "b", b"\0\r\n")
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"a": "√2\n".encode(), "b": b"\0\r\n"}


@pytest.mark.parametrize(
    ("fault", "raised"), [(OSError(28, "No space"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    (tmp_path / "a").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((InputError, KeyboardInterrupt)) as caught:
        write_whole(tmp_path / "a", "new")
    assert caught.type is raised
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"a": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and permission bits")
def test_links_and_permissions_are_kept(tmp_path):
    (tmp_path / "a").touch(mode=0o600)
    (tmp_path / "link").symlink_to(tmp_path / "a")
    write_whole(tmp_path / "link", "new")
    assert (tmp_path / "a").read_text() == "new"
    assert (tmp_path / "a").stat().st_mode & 0o777 == 0o600


def test_a_place_that_cannot_be_written(tmp_path):
    for path in (tmp_path / "absent" / "a", tmp_path):
        with pytest.raises(InputError, match=f"{path.name}: cannot write the file"):
            write_whole(path, "")
