"""A saved result is reused exactly when the job and the input are the same."""

import dataclasses
import functools
import os
import threading
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy

from exact_sbut.batches import run_batch
from exact_sbut.errors import InputError
from exact_sbut.tasks.fingerprint import fingerprint

FACTOR = 2


def scaled(x):
    return FACTOR * x


def calls_scaled(x):
    return [scaled(y) for y in [x]]


def read(path, suffix=""):
    return Path(path).read_text() + str(suffix)


def read_both(path, other):
    return read(path) + read(other)


def read_then_edit(path):
    text = read(path)
    Path(path).write_text("edited")
    return text


@dataclasses.dataclass
class Adder:
    amount: int

    def __call__(self, x):
        return x + self.amount


def resumed(batch):
    return [outcome.resumed for outcome in batch]


def test_results_are_found_again_in_any_order_and_failures_are_retried(tmp_path):
    first = run_batch(scaled, [1, None, (3,)], folder=tmp_path)
    second = run_batch(scaled, [(3,), 5, None, 1], folder=tmp_path, jobs=2)
    assert first.values == [2, None, [3, 3]]
    assert second.values == [[3, 3], 10, None, 2]
    assert resumed(second) == [True, False, False, True]


@pytest.mark.parametrize("kind", [str, Path])
def test_a_changed_file_is_noticed_even_with_the_same_size_and_date(tmp_path, kind):
    file = tmp_path / "input"
    file.write_text("old")
    before = file.stat()
    run_batch(read, [kind(file)], folder=tmp_path / "results")
    file.write_text("new")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert run_batch(read, [kind(file)], folder=tmp_path / "results").values == ["new"]


def test_changed_options_and_the_files_they_name_are_noticed(tmp_path):
    a, b, folder = tmp_path / "a", tmp_path / "b", tmp_path / "results"
    a.write_text("a")
    for text in "xy":
        b.write_text(text)
        assert run_batch(functools.partial(read_both, other=b), [a], folder=folder).values == ["a" + text]
    for suffix in (1, 1.0, True):
        assert run_batch(functools.partial(read, suffix=suffix), [a], folder=folder).values == [f"a{suffix}"]


def test_changed_code_closures_objects_and_globals_are_noticed(tmp_path, monkeypatch):
    jobs = [lambda x: x + 1, lambda x: x + 2, *((lambda x, k=k: x + k) for k in (3, 4)), Adder(5), Adder(6)]
    jobs += [(lambda amount: lambda x: x + amount)(k) for k in (7, 8)]
    assert [run_batch(job, [0], folder=tmp_path)[0].value for job in jobs] == list(range(1, 9))
    assert resumed(run_batch(Adder(5), [0], folder=tmp_path)) == [True]
    monkeypatch.setattr(Adder, "__call__", lambda self, x: x - self.amount)
    assert run_batch(Adder(5), [0], folder=tmp_path).values == [-5]
    assert run_batch(calls_scaled, [1], folder=tmp_path).values == [[2]]
    monkeypatch.setitem(globals(), "FACTOR", 3)
    assert run_batch(calls_scaled, [1], folder=tmp_path).values == [[3]]


def test_a_file_edited_during_the_job_is_not_saved(tmp_path):
    (tmp_path / "input").write_text("first")
    assert run_batch(read_then_edit, [tmp_path / "input"], folder=tmp_path / "results").values == ["first"]
    assert list((tmp_path / "results").iterdir()) == []


@pytest.mark.parametrize(
    "damage",
    [lambda text: text[:30], lambda text: text.replace('"value": 14', '"value": 15'), lambda _: "[]"],
)
def test_a_damaged_result_is_computed_again(tmp_path, damage):
    run_batch(scaled, [7], folder=tmp_path)
    (file,) = tmp_path.iterdir()
    file.write_text(damage(file.read_text()))
    batch = run_batch(scaled, [7], folder=tmp_path)
    assert (batch.values, resumed(batch)) == ([14], [False])


def test_a_value_that_is_not_json_fails_with_advice(tmp_path):
    batch = run_batch(scaled, [Fraction(1, 3), np.arange(2)], folder=tmp_path)
    assert "to_dict()" in batch[0].error and batch[1].value == [0, 2]


def test_an_input_with_no_digest_is_run_every_time(tmp_path):
    for _ in range(2):
        batch = run_batch(bool, [threading.Lock()], folder=tmp_path)
        assert (batch.values, resumed(batch)) == ([True], [False])


def test_a_file_cannot_be_the_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be the results folder"):
        run_batch(scaled, [1], folder=tmp_path / "file")


@pytest.mark.parametrize(
    "make",
    [
        lambda k: np.pad([k], 5000),
        lambda k: sympy.Matrix([[sympy.sqrt(k), sympy.Symbol("a")]]),
        lambda k: nx.DiGraph([(0, 1, {"weight": k})]),
        lambda k: {"a": [Fraction(1, k)]},
        lambda k: k**20000,
    ],
)
def test_digests_of_common_inputs_follow_their_contents(make):
    assert fingerprint(make(2)) == fingerprint(make(2)) != fingerprint(make(3))


def test_a_folder_that_the_job_names_counts_without_the_results_inside_it(tmp_path):
    def job(name):
        return read(tmp_path / name)

    for text, expected in (("old", False), (None, True), ("newer", False)):
        if text:
            (tmp_path / "input").write_text(text)
        assert resumed(run_batch(job, ["input"], folder=tmp_path / "results")) == [expected]
