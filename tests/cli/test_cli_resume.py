"""``resume FILE`` for every scan, and the commands with a step, a summary or a bound."""

import json
import math
import subprocess
import sys

import pytest
from sympy import factorint, mobius

import sympy_helfgott as sh
from sympy_helfgott._cli.main import main

SCANS = [
    "count 5 {b}",
    "count 3 {b} --step 10",
    "mobius 5 {b} --sum",
    "liouville 5 {b} --sum --step 3",
    "mertens 1 {b} --reciprocal",
    "mertens 1000 {b} --start 7",  # a false start, which only the file can tell
    "mertens 2 {b} --liouville --start 1",
    "gaps 5 {b} --summary",
    "tuplets 5 {b} --pattern 0,2,6 --count",
    "forms -9 {b} --forms n+7,2n+15 --count",
]


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capfd.readouterr()
        return err if status else out

    return run


@pytest.mark.parametrize("scan", SCANS)
def test_resume_prints_what_the_scan_would(run, scan):
    first = run(f"{scan} --checkpoint scan.json".format(b=10_001))
    assert run("resume scan.json") == first
    longer = run(f"{scan} --format jsonl".format(b=70_001))
    assert run("resume scan.json --to 70001 --format jsonl --backend gmpy2 --threads 1") == longer
    assert run("resume scan.json --format jsonl") == longer


def test_resume_finishes_a_proof_as_a_proof(run, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sh.count_primes(0, 10**6, proof=True, checkpoint="scan.json", progress=interrupt)
    assert run("resume scan.json") == "78498\n"
    assert json.loads((tmp_path / "scan.json").read_text())["proof"] is True


def test_refusals(run, tmp_path):
    assert "does not exist" in run("resume scan.json", 2)
    assert list(tmp_path.iterdir()) == []
    run("count 0 100 --checkpoint scan.json")
    assert "below B = 100" in run("resume scan.json --to 99", 2)
    assert "without proof" in run("resume scan.json --proof", 2)
    (tmp_path / "scan.json").write_text("{}")
    assert "not a checkpoint" in run("resume scan.json", 2)
    assert "step must not be zero" in run("primes 1 9 --step 0", 2)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("resume scan.json -o scan.json", "the same file"),
        ("gaps 1 9 --checkpoint scan.json", "needs --summary"),
        ("gaps 1 9 --summary --min-gap 4", "cannot go with --min-gap"),
        ("smooth 1 9", "--bound"),
        ("mertens 1 9 --step 2", "unrecognized"),
    ],
)
def test_usage_errors(line, cause, capfd):
    with pytest.raises(SystemExit):
        main(line.split())
    assert cause in capfd.readouterr().err


def test_steps(run):
    assert run("primes 20 -inf --step -3") == "17\n11\n5\n2\n"
    assert run("primes 20 --width 9 --step -3") == "17\n"
    assert run("factor 6 -7 --step -6") == "6: 2 3\n0:\n-6: -1 2 3\n"
    for terms in range(-7, 30, 4), range(30, -7, -4):
        lines = run(f"mobius {terms.start} {terms.stop} --step {terms.step}")
        assert lines == "".join(f"{n} {mobius(n)}\n" for n in terms if n > 0)
    assert run("divisor-sigma 4 9 --step 4 -k 2") == "4 21\n8 85\n"


def test_smooth(run):
    expected = [n for n in range(101, 999, 2) if max(factorint(n)) <= 7]
    assert run("smooth 101 999 --bound 7 --step 2 --format csv").split() == [
        "n",
        *map(str, expected),
    ]


def test_a_summary_of_gaps(run):
    rows = map(json.loads, run("gaps 88 114 --summary --format jsonl").splitlines())
    assert [tuple(row.values()) for row in rows] == [
        (2, 2, 101, 2 / math.log(101), False, False),
        (4, 3, 97, 4 / math.log(97), False, False),
        (8, 1, 89, 8 / math.log(89), True, True),
    ]
    assert run("gaps 24 29 --summary") == "gap count first merit maximal max_merit\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot poll a pipe")
def test_a_rare_line_comes_at_once_and_the_listing_ends_with_its_reader():
    # The next gap this long is some 10^18 away, so nothing but the closed pipe can end the search.
    p = 1425172824437699411
    line = f"-m sympy_helfgott gaps {p - 10**6} inf --min-gap 1476 --threads 1"
    with subprocess.Popen([sys.executable, *line.split()], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"%d 1476\n" % p
            process.stdout.close()
            assert process.wait(120) == 141
        finally:
            process.kill()
