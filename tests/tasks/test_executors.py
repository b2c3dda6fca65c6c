"""A real Dask cluster, started here on loopback."""

import functools
import os
import signal
import socket
import sys
import threading
import time
from pathlib import Path

import pytest

from exact_sbut.batches import run_batch
from exact_sbut.errors import InputError
from exact_sbut.models import Optoelectronic
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.networks.examples import example
from exact_sbut.tasks import executors

distributed = pytest.importorskip("distributed")


def start_cluster(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        protocol="tcp://",
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=60,
    )


@pytest.fixture(scope="module")
def cluster():
    with start_cluster(2) as started:
        yield started


def reciprocal(x, marker=None):
    """The first worker to reach 6 gives its process number and waits to be killed."""
    if marker and x == 6 and not os.path.exists(marker):
        Path(marker + ".part").write_text(str(os.getpid()))
        os.replace(marker + ".part", marker)
        time.sleep(100)
    return 1 / x


def read(path):
    return Path(path).read_text()


def test_a_worker_killed_midway_loses_nothing(cluster, tmp_path):
    marker, killed = tmp_path / "pid", []

    def kill_that_worker():
        for _ in range(1200):
            if marker.exists():
                killed.append(int(marker.read_text()))
                return os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))
            time.sleep(0.05)

    workers = [nanny.pid for nanny in cluster.workers.values()]
    killer = threading.Thread(target=kill_that_worker)
    killer.start()
    job = functools.partial(reciprocal, marker=str(marker))
    batch = run_batch(job, range(16), scheduler=cluster.scheduler_address)
    killer.join()
    assert killed[0] in workers
    assert batch == run_batch(reciprocal, range(16))
    assert batch.values == [None, *(1 / x for x in range(1, 16))]


def test_the_cluster_does_not_reuse_the_result_of_an_edited_file(cluster, tmp_path):
    file = tmp_path / "input"
    for text in ("old", "new"):
        file.write_text(text)
        batch = run_batch(read, [file], scheduler=cluster.scheduler_address, folder=tmp_path / "results")
        assert batch.values == [text]


def test_a_sweep_on_the_cluster_equals_the_serial_one(cluster):
    net = analyze_network(example("circular-flow"))
    points = [7 + k / 5 for k in range(20)]
    sweep = functools.partial(net.sweep, Optoelectronic(), "beta", points, duration=80, transient=20)
    assert sweep(simulate=True, scheduler=cluster.scheduler_address) == sweep(simulate=True)


def test_losing_the_scheduler_ends_the_batch():
    with start_cluster(0) as doomed:

        def close_once_busy():
            for _ in range(1200):
                if len(doomed.scheduler.tasks) == 2:
                    break
                time.sleep(0.05)
            doomed.close()

        closer = threading.Thread(target=close_once_busy)
        closer.start()
        batch = run_batch(reciprocal, [1, 2], scheduler=doomed.scheduler_address)
        closer.join()
    assert len(batch.failures) == 2


def test_an_address_where_nothing_answers(monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler at"):
            run_batch(reciprocal, [1], scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")


def test_without_dask_the_message_says_what_to_install(cluster, monkeypatch):
    address = cluster.scheduler_address
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install distributed"):
        run_batch(reciprocal, [1], scheduler=address)
