import math
import os
from pathlib import Path

import pytest

BATCH = "decompose --batch rotation.csv ragged.csv A.csv --field real"


def test_a_bad_file_does_not_lose_the_rest(run):
    ran = run(BATCH)
    assert ran.code == 2
    assert ran.out.splitlines() == [
        "rotation.csv: blocks 2; 0 links; finest",
        "A.csv: blocks 1, 1; 0 links; finest",
        "2 of 3 done, 1 failed",
    ]
    assert ran.err.startswith("exact-sbut: ragged.csv: the rows are ragged") and ran.err.count("\n") == 1


def test_processes_give_the_results_of_single_runs(run):
    ran = run(f"{BATCH} --jobs 2 --json")
    assert ran == run(f"{BATCH} --json")
    assert ran.data["outcomes"][2]["value"] == run("decompose A.csv --field real --json").data
    assert "T" not in run(f"{BATCH} --json --brief").data["outcomes"][2]["value"]


def test_a_batch_resumes_and_its_results_can_be_checked(run):
    run(f"{BATCH} --results kept")
    Path("ragged.csv").write_text("1,2\n3,4\n")
    ran = run(f"{BATCH} --results kept")
    assert (ran.code, ran.out.splitlines()[-1]) == (0, "3 of 3 done (2 from the results folder), 0 failed")
    assert [run("check", f"kept/{name}").code for name in os.listdir("kept")] == [0, 0, 0]


def test_a_time_limit_leaves_a_batch_undecided(run):
    assert run("decompose --batch A.csv B.csv --time-limit 1e-9").code == 3


def test_several_networks_are_a_batch(run):
    Path("heavy.csv").write_text("source,target,weight\nhub,a,2\nhub,b,2\n")
    lines = run("network star.csv heavy.csv").out.splitlines()
    assert "transverse blocks 1, 1;" in lines[0] and "weights from 'weight'" in lines[1]
    line = "stability star.csv heavy.csv --map x/2 --interaction x --duration 16 --initial 0,0"
    exponents = [
        outcome["value"]["stability"]["exponents"][0] for outcome in run(f"{line} --json").data["outcomes"]
    ]
    assert exponents == pytest.approx([math.log(0.5), math.log(1.5)])
    assert "0 stable, 0 marginal, 1 unstable" in run(line).out.splitlines()[1]


def test_a_cluster_on_loopback_gives_the_serial_results(run):
    distributed = pytest.importorskip("distributed")
    options = {
        "protocol": "tcp://",
        "scheduler_port": 0,
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    serial = run(f"{BATCH} --json")
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
        ran = run(f"{BATCH} --json --scheduler {cluster.scheduler_address}")
    assert (ran.code, ran.out) == (serial.code, serial.out)
