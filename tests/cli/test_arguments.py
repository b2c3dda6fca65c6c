import pytest


@pytest.mark.parametrize("command", ["", "decompose", "network", "verify", "check", "stability"])
def test_help(run, command):
    ran = run(f"{command} --help")
    assert (ran.code, ran.err) == (0, "") and ran.out.startswith(f"usage: exact-sbut {command}")


def test_version(run):
    assert run("--version").out.startswith("exact-sbut")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "a command is needed"),
        ("A.csv", "'A.csv' is not a command"),
        ("decompose", "give a FILE or --example"),
        ("decompose A.csv --example intertwined", "not both"),
        ("decompose --example nothing", "circular-flow"),
        ("decompose A.csv --field quaternion", "--field"),
        ("decompose A.csv --seed 1.5", "--seed: '1.5' is not a whole number"),
        ("decompose A.csv --time-limit 0", "--time-limit"),
        ("decompose A.csv --time-limit nan", "--time-limit"),
        ("decompose A.csv --jsn", "--jsn"),
        ("decompose A.csv --standalone", "--standalone needs --latex"),
        ("decompose A.csv B.csv --jobs 2", "--jobs needs --batch"),
        ("decompose A.csv --batch --jobs 0", "--jobs"),
        ("decompose A.csv --batch --latex a.tex", "--latex does not apply to a batch"),
        ("network star.csv --jobs 2 --scheduler x", "cannot both be given"),
        ("network star.csv --directed --undirected", "cannot both be given"),
        ("network --example intertwined --transpose", "--transpose applies to a file"),
        ("verify A.csv", "--basis"),
        ("verify A.csv --basis T.csv --blocks 1,x", "'x' is not a whole number"),
        ("check", "CERTIFICATE"),
    ],
)
def test_a_wrong_argument_gets_one_line(run, line, cause):
    assert run(line).refused(cause)


def test_files_may_follow_options(run):
    assert len(run("decompose A.csv --json B.csv").data["transformed"]) == 2
