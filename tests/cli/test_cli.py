"""What each command prints, and how it refuses bad input."""

import csv
import json
import math
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import accumulate, pairwise

import pytest
import sympy

from sympy_helfgott._cli import formats
from sympy_helfgott._cli.files import replacing
from sympy_helfgott._cli.main import main


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Run a command in an empty folder. Return stdout, or stderr if it is expected to fail."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        try:
            code = main(line.split())
        except SystemExit as stop:
            code = stop.code
        out, err = capfd.readouterr()
        assert code == status, err
        assert (out if status else err) == ""
        return err if status else out

    return run


def rows(text):
    return [tuple(map(int, line.split())) for line in text.splitlines()]


def liouville(n):
    return (-1) ** sympy.primeomega(n)


@pytest.mark.parametrize(
    ("interval", "a", "b"),
    [
        ("0 50", 0, 50),
        ("-5 8", -5, 8),
        ("-1e3 --width 1,020", -1000, 20),
        ("-2^4 --threads 1 0x10", -16, 16),
        ("--width 200 2^64-100", 2**64 - 100, 2**64 + 100),
        ("1e23 -w 200", 10**23, 10**23 + 200),
        ("10 -w 0", 10, 10),
    ],
)
def test_primes_in_every_format(run, interval, a, b):
    primes = [n for n in range(a, b) if sympy.isprime(n)]
    text = "".join(f"{p}\n" for p in primes)
    assert run(f"primes {interval}") == text
    assert run(f"primes {interval} --format csv") == "p\n" + text
    lines = run(f"primes {interval} --format jsonl").splitlines()
    assert [json.loads(line) for line in lines] == [{"p": p} for p in primes]
    assert run(f"count {interval}") == f"{len(primes)}\n"


@pytest.mark.skipif(not shutil.which("factor"), reason="GNU factor is not installed")
@pytest.mark.parametrize("a", [0, 2**32 - 100, 2**64 - 100, 10**21])
def test_factor_prints_the_lines_of_gnu_factor(run, a):
    numbers = map(str, range(a, a + 200))
    assert run(f"factor {a} -w 200") == subprocess.check_output(["factor", *numbers], text=True)


def test_factor_formats_and_signs(run):
    assert run("factor -4 3") == "-4: -1 2 2\n-3: -1 3\n-2: -1 2\n-1: -1\n0:\n1:\n2: 2\n"
    assert run("factor 11 13 --format csv") == "n,factors\n11,11\n12,2 2 3\n"
    assert [json.loads(line) for line in run("factor 0 5 --format jsonl").splitlines()] == [
        {"n": n, "factors": factors} for n, factors in enumerate([[], [], [2], [3], [2, 2]])
    ]
    assert run("factor 6*101*103 -w 1 --limit 10") == "62418: 2 3 10403\n"


@pytest.mark.parametrize(
    ("command", "function"),
    [
        ("mobius", sympy.mobius),
        ("liouville", liouville),
        ("totient", sympy.totient),
        ("primenu", sympy.primenu),
        ("primeomega", sympy.primeomega),
        ("divisor-count", sympy.divisor_count),
        ("divisor-sigma", sympy.divisor_sigma),
        ("divisor-sigma -k 3", lambda n: sympy.divisor_sigma(n, 3)),
    ],
)
def test_functions_stand_beside_their_n(run, command, function):
    assert rows(run(f"{command} -5 --width 45")) == [(n, function(n)) for n in range(1, 40)]
    high = range(10**12, 10**12 + 20)
    assert rows(run(f"{command} 1e12 --width 20")) == [(n, function(n)) for n in high]


def test_tables_name_their_columns(run):
    assert run("divisor-count 5 7 --format csv") == "n,divisor_count\n5,2\n6,4\n"
    assert json.loads(run("mobius 5 6 --format jsonl")) == {"n": 5, "mobius": -1}
    assert run("count 0 100 --format csv") == "count\n25\n"
    assert json.loads(run("count 0 100 --format jsonl")) == {"count": 25}


def test_a_value_may_pass_pythons_limit_on_digits(run):
    assert run("divisor-sigma 10 11 -k 5000").startswith("10 1" + "0" * 1000)
    with pytest.raises(ValueError, match="limit"):
        str(10**5000)


@pytest.mark.parametrize("end", ["-inf", "-Inf", "-Infinity", "-oo", "-∞"])
def test_a_descent_takes_every_spelling_of_no_end(run, end):
    assert run(f"primes 6 {end} --step -1") == run(f"primes --step=-1 6 {end}") == "5\n3\n2\n"


def test_two_numbers_that_are_no_interval_point_to_each(capfd):
    assert main(["factor", "15", "12"]) == 0
    assert "put --each before them" in capfd.readouterr().err


def test_gaps_and_tuplets(run):
    primes = list(sympy.primerange(2000))
    gaps = [(p, q - p) for p, q in pairwise(primes)]
    assert rows(run("gaps 0 2000")) == gaps
    assert rows(run("gaps 0 2000 --min-gap 20")) == [(p, gap) for p, gap in gaps if gap >= 20]
    assert rows(run("tuplets 0 2000")) == [(p,) for p, gap in gaps if gap == 2]
    triplets = [(p,) for p in primes if {p + 4, p + 6} <= set(primes)]
    assert rows(run("tuplets 0 2000 --pattern 0,4,6")) == triplets


def test_sums(run):
    # OEIS A084237 and A090410
    assert run("mobius 1 1e6+1 --sum") == "212\n"
    assert run("liouville 1 1e6+1 --sum") == "-530\n"


@pytest.mark.parametrize(("flag", "function"), [("", sympy.mobius), ("--liouville", liouville)])
def test_mertens_reports_the_extremes(run, flag, function):
    sums = dict(enumerate(accumulate(int(function(n)) for n in range(1, 1500)), 1))
    xs = range(300, 1500)
    low, high = min(xs, key=sums.get), max(xs, key=sums.get)
    far = max(xs, key=lambda x: Fraction(sums[x] ** 2, x))
    assert json.loads(run(f"mertens 300 1500 --start {sums[299]} {flag} --format jsonl")) == {
        "value": sums[1499],
        "minimum": sums[low],
        "argmin": low,
        "maximum": sums[high],
        "argmax": high,
        "max_ratio": pytest.approx(abs(sums[far]) / math.sqrt(far)),
        "argmax_ratio": far,
    }


def test_a_missing_field_in_every_format(run):
    assert "max_ratio: none\n" in run("mertens 1 100")
    assert json.loads(run("mertens 1 100 --format jsonl"))["max_ratio"] is None
    (row,) = csv.DictReader(run("mertens 1 100 --format csv").splitlines())
    assert (row["value"], row["max_ratio"]) == ("1", "")


def test_printed_bounds_enclose_the_reciprocal_sum(run):
    sums = dict(enumerate(accumulate(Fraction(int(sympy.mobius(n)), n) for n in range(1, 700)), 1))
    result = json.loads(run("mertens 1 700 --reciprocal --format jsonl"))
    lower, upper = (Fraction(result[f"reciprocal_sum_{side}"]) for side in ("lower", "upper"))
    assert lower <= sums[699] <= upper < lower + Fraction(1, 10**12)
    x = result["argmax_reciprocal"]
    lower, upper = (Fraction(result[f"max_reciprocal_{side}"]) for side in ("lower", "upper"))
    assert lower**2 <= x * sums[x] ** 2 <= upper**2


@pytest.mark.parametrize("value", [Fraction(2, 3), Fraction(-2, 3), Fraction(-1, 7**40), 0.1, -0.3])
def test_bounds_are_rounded_outward(value):
    lower, upper = map(Fraction, formats.enclosure("x", (value, value), 5).values())
    assert lower < Fraction(value) < upper
    assert upper - lower <= abs(value) / 10**4


def test_plan_receives_the_options(run):
    line = "plan 1e15 -w 1e7 --kind mobius --method helfgott --backend gmpy2 --format jsonl"
    plan = json.loads(run(f"{line} --proof --threads 1 --max-memory 64MiB"))
    assert (plan["backend"], plan["method"], plan["proven"]) == ("gmpy2", "helfgott", True)
    assert 0 < plan["memory"] <= 64 << 20
    assert plan["seconds"] > 0
    assert json.loads(run("plan 0 inf --format jsonl"))["seconds"] is None


def test_backends_are_listed_and_checked(run):
    names = {line.split(":")[0] for line in run("backends").splitlines()}
    assert names >= {"native", "gmpy2", "sympy"}
    assert "sympy" in run("backends --check sympy")


def test_check_passes(run):
    assert "300" in run("check 1e9 --width 300")
    assert "20" in run("check 1e9 --width 1e9 --sample 20 --seed 7")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "commands:"),
        ("prime 1 2", "'prime' is none of primes"),
        ("primes", "required: A"),
        ("gaps 100", "A B or as A --width W"),
        ("primes 1 2 --width 3", "A B or as A --width W"),
        ("primes 1 --width -3", "negative"),
        ("primes 1,5 10", "'1,5': it is ambiguous"),
        ("primes 1 9^9^9", "4,000 digits"),
        ("primes inf 10", "argument A"),
        ("primes 1 10 --colour", "--colour"),
        ("primes 1 10 --threads 0", "threads"),
        ("primes 1 10 --max-memory lots", "--max-memory"),
        ("primes 1 1e9 --max-memory 1", "max_memory"),
        ("primes 1 10 --backend absent --format csv", "absent"),
        ("count 1 inf", "finite"),
        ("count 1 10 --scheduler=", "empty"),
        ("count 1 10 --checkpoint f --output ./f", "same file"),
        ("divisor-sigma 1 10 -k -1", "k"),
        ("tuplets 1 10 --pattern 0,x", "--pattern"),
        ("mobius 1 10 --checkpoint f", "needs --sum"),
        ("mertens 1e20 -w 20", "start"),
        ("mertens 1 20 --liouville --reciprocal", "cannot go with"),
        ("mertens 1 20 --plot m.png --checkpoint f", "cannot go with --checkpoint"),
        ("mertens 1 20 --plot m.txt", ".png"),
        ("mertens 1 inf --plot m.png", "width"),
        ("mertens 1e20 -w 20 --plot m.png", "start"),
        ("mertens 1 20 --start 3 --plot m.png", "cannot be 3"),
        ("gaps 0 100 --min-gap 50 --plot g.png", "no gap of 50"),
        ("backends --check absent", "absent"),
        ("run", "required: SCRIPT"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(run, line, cause):
    assert cause in run(line, status=2)
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("line", "module", "hint"),
    [
        ("gaps 0 100 --plot g.png", "matplotlib.axes", "pip install matplotlib"),
        ("count 0 100 --scheduler tcp://127.0.0.1:0", "distributed", "dask[distributed]"),
    ],
)
def test_a_missing_extra_is_named(run, monkeypatch, line, module, hint):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, "sympy_helfgott._cli.plots", raising=False)
    monkeypatch.delattr("sympy_helfgott._cli.plots", raising=False)
    assert hint in run(line, status=1)


def test_output_replaces_a_file_through_its_link_and_keeps_its_mode(run, tmp_path):
    target = tmp_path / "target"
    target.write_text("earlier and longer\n")
    target.chmod(0o640)
    os.symlink("target", "link")
    assert run("primes 0 6 --output link") == ""
    assert target.read_text() == "2\n3\n5\n"
    assert target.stat().st_mode & 0o777 == 0o640
    assert sorted(os.listdir()) == ["link", "target"]


def test_a_refused_run_keeps_the_output_file(run, tmp_path):
    (tmp_path / "out").write_text("earlier\n")
    run("mertens 1e20 -w 20 --output out", status=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier\n"]


def test_a_failed_run_keeps_both_the_old_file_and_its_own_work(tmp_path):
    def fail():
        with replacing(str(tmp_path / "out")) as stream:
            stream.write(b"some\n")
            raise MemoryError

    (tmp_path / "out").write_text("earlier\n")
    with pytest.raises(MemoryError):
        fail()
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["earlier\n", "some\n"]


def test_an_unwritable_output_is_reported_before_the_work(run):
    assert "'absent/out'" in run("count 0 1e16 --output absent/out", status=1)
    assert "directory" in run("count 0 1e16 --output .", status=1)


def test_output_to_a_pipe_or_a_dash(run):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)) as reader:
        run("count 0 100 --output pipe")
        assert reader.read() == "25\n"
    assert run("count 0 100 --output -") == "25\n"
