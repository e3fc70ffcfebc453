"""``factor`` on standard input and after ``--each``, and the other short forms of a command."""

import codecs
import math
import os
import pty
import random
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

from sympy_helfgott import _kernel
from sympy_helfgott._backends.contract import primality
from sympy_helfgott._cli.main import main
from sympy_helfgott._cli.stdin import whole_words

COMMAND = [sys.executable, "-m", "sympy_helfgott", "factor"]
BACKENDS = ["native"] * bool(_kernel.instruction_sets()) + ["gmpy2", "sympy"]
EDGES = [0, 1, 2, 2**63, 3**40, (2**32 - 5) ** 2, 2**64 - 59, 2**64 - 1, 2**64, 2**64 + 1]
EDGES += [2**120 - 1, 2**120, 6 * (2**127 - 1), 1009**2 * (2**521 - 1)]


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    """Run a command in an empty folder, and return its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(line, stdin=b""):
        Path("stdin").write_bytes(stdin)
        saved = os.dup(0)
        try:
            with open("stdin", "rb") as source:
                os.dup2(source.fileno(), 0)
            status = main(line.split() if isinstance(line, str) else line)
        except SystemExit as stop:
            status = stop.code
        finally:
            os.dup2(saved, 0)
            os.close(saved)
        return status, *capfd.readouterr()

    return run


def text(numbers):
    return " ".join(map(str, numbers))


def expected(numbers):
    lines = ([f"{n}:", *sympy.factorint(n or 1, multiple=True)] for n in numbers)
    return "".join(text(line) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("factor 12", "factor 12 13"),
        ("factor -12 --format csv", "factor -12 -11 --format csv"),
        ("primes 101", "primes 2 101"),
        ("primes --format csv 102", "primes 2 102 --format csv"),
        ("primes -5", "primes 0 1"),
        ("count 1e6", "count 2 1e6"),
        ("count 0", "count 0 1"),
    ],
)
def test_one_number_stands_for_an_interval(run, short, long):
    assert run(short) == (0, run(long)[1], "")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("primes 100 --step 4", "A B or as A --width W"),
        ("factor 100 --step 4", "A B or as A --width W"),
        ("primes ten", "argument B: cannot read 'ten'"),
        ("count inf", "finite"),
        ("factor inf", "argument A"),
        ("factor 12 15 18", "--each"),
        ("factor --width 5", "for an interval"),
        ("factor --each 12 --step 2", "for an interval"),
        ("factor --backend absent --format csv", "absent"),
        ("factor --each 4 6 --backend sympy --method helfgott", "no method"),
    ],
)
def test_refusals(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("error:")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("backend", BACKENDS)
def test_numbers_of_every_size(run, backend):
    rng = random.Random(1)
    numbers = EDGES + [rng.getrandbits(bits) for bits in range(1, 70)] + [-1, -12]
    rng.shuffle(numbers)
    answer = (0, expected(numbers), "")
    assert run(f"factor --backend {backend}", text(numbers).encode()) == answer
    assert run(f"factor --each {text(numbers)} --backend {backend}") == answer


def test_plain_digits_have_no_limit(run):
    power = "1" + "0" * 5000
    assert run("factor", power.encode()) == (0, f"{power}:{' 2' * 5000}{' 5' * 5000}\n", "")


def test_a_long_input_keeps_its_order_on_threads(run, instruction_set):
    rng = random.Random(2)
    numbers = [
        rng.getrandbits(66 if i % 1000 == 0 else rng.randrange(65)) + 1 for i in range(30000)
    ]
    status, out, _ = run("factor --threads 3", text(numbers).encode())
    rows = [list(map(int, line.replace(":", "").split())) for line in out.splitlines()]
    assert (status, [row[0] for row in rows]) == (0, numbers)
    assert all(math.prod(primes) == n and primes == sorted(primes) for n, *primes in rows)
    assert all(map(sympy.isprime, {p for row in rows for p in row[1:]}))


@pytest.mark.skipif(not shutil.which("factor"), reason="needs GNU factor")
def test_the_output_is_that_of_gnu_factor(run):
    words = f"\n 007\t+12  000\n\n{'0' * 30}9 {text(EDGES[:10])}".encode()
    theirs = subprocess.run(["factor"], input=words, capture_output=True, check=True)
    assert run("factor", words) == (0, theirs.stdout.decode(), "")


def test_bad_words_are_named_and_the_rest_factored(run):
    bad = ["abc", "12x", "1.5", "9^9^9", "٣", "1,5"]
    words = ["12", *bad[:3], "5!", *bad[3:], "7"]
    for status, out, err in run("factor", text(words).encode()), run(["factor", "--each", *words]):
        assert (status, out) == (2, expected([12, 120, 7]))
        assert [line.split("'")[1] for line in err.splitlines()] == bad
    assert run("factor", b"4 6\xff 8\x00 9")[:2] == (2, expected([4, 9]))
    assert run("factor -o out", b"4 x 9")[:2] == (2, "")
    assert Path("out").read_text() == expected([4, 9])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_input_as_windows_saves_it(run, encoding, mark):
    saved = f"{mark}12\r\n10²\r\n{mark}35".encode(encoding)
    assert run("factor", saved) == (0, expected([12, 100, 35]), "")
    assert run("factor", mark.encode(encoding)) == (0, "", "")
    for size in 1, 2, 3, 5:
        texts = whole_words(saved[i : i + size] for i in range(0, len(saved), size))
        assert [word.decode() for part in texts for word in part.split()] == ["12", "10²", "35"]


def test_utf16_that_is_cut_short_gives_no_other_number(run):
    cut = codecs.BOM_UTF16_LE + "4 123".encode("utf-16-le")[:-1]
    assert run("factor", cut)[:2] == (2, expected([4]))


@pytest.mark.parametrize(
    "options",
    ["--format csv", "--format jsonl", "--limit 5", "--limit 1", "--proof", "--method classical"],
)
def test_options_mean_what_they_do_for_an_interval(run, options):
    words = text(range(-3, 100))
    answer = run(f"factor -3 100 {options}")
    assert answer[0] == 0
    assert run(f"factor {options}", words.encode()) == answer
    assert run(f"factor {options} --each {words}") == answer


def test_a_limit_leaves_a_hard_number_whole(run):
    hard = (2**521 - 1) * (2**607 - 1)
    assert run(f"factor --each {12 * hard} --limit 100") == (0, f"{12 * hard}: 2 2 3 {hard}\n", "")


def test_a_prime_that_cannot_be_proven_is_left_out(run, monkeypatch):
    monkeypatch.setattr(primality, "flint_available", lambda: False)
    status, out, err = run("factor --proof --each 2^127-1 10^40")
    assert (status, out) == (2, expected([10**40]))
    assert "cannot factor '2^127-1'" in err


def test_a_proof_goes_to_flint_where_the_bases_end(run, monkeypatch):
    confirmed = []
    monkeypatch.setattr(primality, "flint_available", lambda: True)
    monkeypatch.setattr(primality, "confirm", confirmed.append)
    assert run("factor --proof", b"2^61-1 3*(2^89-1)")[0] == 0
    assert confirmed == [2**89 - 1]


@pytest.mark.parametrize("source", ["pipe", "non-blocking pipe", "terminal"])
def test_each_line_is_answered_before_the_next_arrives(source):
    theirs, ours = pty.openpty()[::-1] if source == "terminal" else os.pipe()
    os.set_blocking(theirs, source != "non-blocking pipe")
    with subprocess.Popen(COMMAND, stdin=theirs, stdout=subprocess.PIPE) as process:
        try:
            for n in 6, 2**64 + 1, 35:
                os.write(ours, b"%d\n" % n)
                assert select.select([process.stdout], [], [], 60)[0]
                assert process.stdout.readline().decode() == expected([n])
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)


@pytest.mark.parametrize("hidden", ["", "sympy_helfgott._backends.native.backend"])
def test_it_needs_neither_sympy_nor_the_kernel(hidden):
    program = (
        f"import sys; sys.modules.update(dict.fromkeys(['sympy', {hidden!r}]));"
        "from sympy_helfgott._cli.main import main; sys.exit(main(['factor']))"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], input=text(EDGES), capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, expected(EDGES), "")


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ("--output p.csv", "--format csv"),
        ("-o p.JSONL", "--format jsonl"),
        ("-o p.txt", None),
        ("--format text -o p.csv", None),
        ("--format=text -o p.csv", None),
    ],
)
def test_the_name_of_the_output_only_brings_a_hint(run, options, hint):
    status, out, err = run(f"primes 6 {options}")
    assert (status, out, Path(options.split()[-1]).read_text()) == (0, "", "2\n3\n5\n")
    assert hint in err if hint else err == ""
