"""Counts and sums without sieving, against the sieves, published values and primecount."""

import json
import random
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import accumulate

import oracles
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott._api import scans, starts
from sympy_helfgott._backends import registry
from sympy_helfgott._cli.main import main

TOTALS = [sh.count_primes, sh.mobius_sum, sh.liouville_sum]
BACKENDS = ["native", "gmpy2"]

# At x = 10^k: OEIS A006880 (π), A084237 (M) and A090410 (L).
PUBLISHED = {
    7: (664579, 1037, -842), 8: (5761455, 1928, -3884), 9: (50847534, -222, -25216),
    10: (455052511, -33722, -116026), 11: (4118054813, -87856, -342224),
    12: (37607912018, 62366, -522626), 13: (346065536839, 599582, -966578),
    14: (3204941750802, -875575, -7424752), 15: (29844570422669, -3216373, -29445104),
    16: (279238341033925, -3195437, -97617938),
}  # fmt: skip


def up_to(total, x, **options):
    return total(1, x + 1, method="combinatorial", **options)


def slow(*values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


@pytest.mark.parametrize("k", [*range(7, 13), *slow(13, 14, 15, 16)])
def test_published_powers_of_ten(k):
    assert tuple(up_to(total, 10**k) for total in TOTALS) == PUBLISHED[k]


@pytest.mark.parametrize("k", [7, 8, *slow(9, 10)])
def test_published_powers_of_ten_without_the_kernel(k):
    assert tuple(up_to(total, 10**k, backend="gmpy2") for total in TOTALS) == PUBLISHED[k]


def test_other_published_points(instruction_set):
    # OEIS A084236, A007053 and A189229, and the tests of Math::Prime::Util
    mertens = [1814, -10339, -3421, 8435, 38176, -28118]
    assert [up_to(sh.mobius_sum, 2**k) for k in range(32, 38)] == mertens
    assert up_to(sh.count_primes, 2**40) == 41203088796
    for x, value in (906150257, 1), (906316571, 829), (10097286319, -123643):
        assert up_to(sh.liouville_sum, x) == value


@pytest.mark.slow
def test_a_count_whose_quotients_pass_the_precision_of_doubles():
    assert up_to(sh.count_primes, 2**55) == 971269945245201  # OEIS A007053


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_small_x(backend):
    for total, term in zip(TOTALS, [sympy.isprime, oracles.mobius, oracles.liouville], strict=True):
        expected = list(accumulate(map(term, range(1, 400)), initial=0))
        assert [up_to(total, x, backend=backend) for x in range(400)] == expected


@pytest.mark.parametrize(("backend", "top"), [("native", 10**10), ("gmpy2", 3 * 10**6)])
@pytest.mark.parametrize("total", TOTALS)
def test_against_the_sieve_around_powers(total, backend, top):
    rng = random.Random(12)
    points = [2**k for k in range(9, top.bit_length())]
    for power in 1, 2, 3, 4:
        roots = [int(top ** (rng.uniform(0.4, 1) / power)) for _ in range(3)]
        points += [n**power for root in roots for n in (root, sympy.prevprime(root))]
    for n in points:
        a = n - rng.randrange(2, 300)
        for b in n, n + 1, n + 2:
            found = total(a, b, method="combinatorial", backend=backend)
            assert found == total(a, b, method="classical"), (a, b)


@pytest.mark.parametrize("total", TOTALS)
def test_against_the_sieve_on_random_intervals(total):
    rng = random.Random(13)
    for _ in range(12):
        a = int(10 ** rng.uniform(2, 11))
        b = a + rng.randrange(3 * 10**6)
        options = {"threads": rng.randint(1, 5), "max_memory": rng.choice([2**17, 2**20, None])}
        found = total(a, b, method="combinatorial", **options)
        assert found == total(a, b, method="classical"), (a, b, options)


@pytest.mark.skipif(not shutil.which("primecount"), reason="needs primecount")
@pytest.mark.parametrize("digits", [13, *slow(16)])
def test_against_primecount(digits):
    rng = random.Random(digits)
    for _ in range(8):
        x = int(10 ** rng.uniform(digits - 4, digits))
        assert up_to(sh.count_primes, x) == int(subprocess.check_output(["primecount", str(x)])), x


@pytest.mark.parametrize("backend", BACKENDS)
def test_primepi_of_a_backend(backend):
    primepi = registry.load(backend).primepi
    for x in *range(-2, 300), *range(2**16 - 20, 2**16 + 20), 10**8:
        assert primepi(x) == sympy.primepi(x)
    with pytest.raises(ValueError, match=r"below 2\^64"):
        primepi(2**64)


def test_primepi_in_tasks_and_on_a_backend_without_it():
    assert registry.load("native").primepi(10**12) == PUBLISHED[12][0]
    with pytest.raises(ValueError, match="only by sieving"):
        registry.load("sympy").primepi(100)


@pytest.mark.parametrize("total", TOTALS)
def test_empty_and_negative_intervals(total):
    for a, b in (5, 5), (10**30, 3), (-9, 1), (-9, -2):
        assert total(a, b, method="combinatorial") == 0
    assert total(-9, 100, method="combinatorial") == total(1, 100, method="classical")


@pytest.mark.parametrize("kind", ["count", "sum"])
def test_auto_takes_the_cheaper_way(kind, tmp_path):
    def method(a, b, **options):
        return sh.plan(kind, a, b, **options).method

    assert method(0, 10**12) == method(10**11, 10**12, backend="gmpy2") == "combinatorial"
    assert method(0, 2**64) == "combinatorial"
    assert method(0, 10**12, method="classical") == "classical"
    with ThreadPoolExecutor(1) as pool:
        assert "combinatorial" not in {
            method(10**15, 10**15 + 10**8),
            method(0, 2**64 + 1),
            method(0, 10**12, checkpoint=tmp_path / "file"),
            method(0, 10**12, executor=pool),
            method(0, 10**12, backend="sympy"),
        }
    job = sh.plan(kind, 0, 10**15, max_memory=2**22)
    assert job.proven
    assert 0 < job.memory <= 2**22
    assert job.seconds < sh.plan(kind, 0, 10**15, method="classical").seconds / 1000


def test_auto_answers_what_no_sieve_could():
    assert sh.count_primes(0, 10**13) == PUBLISHED[13][0]


@pytest.mark.parametrize(
    ("b", "options", "cause"),
    [
        (2**64 + 1, {}, r"up to b = 2\^64"),
        (100, {"step": 2}, "no step"),
        (100, {"checkpoint": "absent/file"}, "no checkpoint"),
        (100, {"executor": ThreadPoolExecutor(1)}, "no executor"),
        (100, {"backend": "sympy"}, "'native' or 'gmpy2'"),
    ],
)
def test_the_named_method_is_binding(b, options, cause):
    for total in TOTALS:
        with pytest.raises(ValueError, match=f"'combinatorial'.*{cause}"):
            total(1, b, method="combinatorial", **options)


def test_a_descent_by_one_is_counted_too():
    totals = [total(10**9, 0, step=-1, method="combinatorial") for total in TOTALS]
    assert totals == list(PUBLISHED[9])


def test_the_method_is_for_totals_only():
    for function in (
        sh.primerange_interval,
        sh.mertens_scan,
        lambda *a, **k: sh.plan("primes", *a, **k),
    ):
        with pytest.raises(ValueError, match="open to count_primes"):
            function(10, 20, method="combinatorial")


@pytest.mark.parametrize("method", ["auto", "combinatorial"])
@pytest.mark.parametrize(("backend", "b"), [("native", 10**18), ("gmpy2", 10**14)])
@pytest.mark.parametrize(("total", "kind"), [(sh.count_primes, "count"), (sh.mobius_sum, "sum")])
def test_a_hopeless_cap_names_the_memory_that_would_do(total, kind, backend, b, method):
    options = {"backend": backend, "method": method}
    with pytest.raises(ValueError, match=r"too small.*max_memory=\d+ would do") as refusal:
        total(1, b, max_memory=2**17, **options)
    enough = int(str(refusal.value).split("=")[-1].split()[0])
    assert sh.plan(kind, 1, b, max_memory=enough, **options).method == "combinatorial"


@pytest.mark.parametrize(
    ("backend", "x", "threads"), [("native", 10**11, 1), ("native", 10**11, 3), ("gmpy2", 10**7, 1)]
)
@pytest.mark.parametrize("total", TOTALS[:2])
def test_progress(total, backend, x, threads):
    calls = []

    def note(done, whole):
        calls.append((done, whole, threading.current_thread()))

    total(x, 3 * x, method="combinatorial", backend=backend, threads=threads, progress=note)
    done, wholes, callers = zip(*calls, strict=True)
    assert len(done) > (4 if threads == 1 else 1)
    assert list(done) == sorted(set(done))
    assert (done[-1], set(wholes), set(callers)) == (2 * x, {2 * x}, {threading.current_thread()})


@pytest.mark.parametrize("way", oracles.WAYS)
def test_a_scan_finds_its_start(way):
    for scan, term in (sh.mertens_scan, oracles.mobius), (scans.liouville_scan, oracles.liouville):
        for a in 2, 3, 300:
            start = sum(map(term, range(1, a)))
            assert scan(a, a + 50, **way) == scan(a, a + 50, start, **way)


def test_a_scan_far_up_finds_its_start_again_to_resume(tmp_path):
    for _ in range(2):
        scan = sh.mertens_scan(10**11 - 10**4, 10**11 + 1, checkpoint=tmp_path / "scan.json")
        assert scan.value == PUBLISHED[11][1]


def test_a_scan_is_refused_before_its_start_is_sought(monkeypatch, tmp_path):
    a, path = 10**6, tmp_path / "scan.json"
    sh.mertens_scan(a, a + 10, checkpoint=path)
    monkeypatch.setattr(starts, "_find", lambda *_: pytest.fail("the start was sought"))
    for b, options, error, cause in [
        (a + 10, {"executor": 5}, TypeError, "executor must"),
        (a + 10, {"checkpoint": 5}, TypeError, "must be a path"),
        (a + 10, {"checkpoint": tmp_path / "absent" / "file"}, OSError, "cannot write"),
        (a + 9, {"checkpoint": path}, ValueError, "another job"),
        (a + 10, {"checkpoint": path, "reciprocal": True}, ValueError, "another job"),
        (a + 10, {"checkpoint": path, "proof": True}, ValueError, "without proof"),
        (2**90, {"method": "classical"}, ValueError, "works up to"),
    ]:
        with pytest.raises(error, match=cause):
            sh.mertens_scan(a, b, **options)
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_from_a_wrong_start_is_refused(tmp_path):
    sh.mertens_scan(10, 20, start=3, checkpoint=tmp_path / "scan.json")
    with pytest.raises(ValueError, match=r"another job.*start=3.*start=-2"):
        sh.mertens_scan(10, 20, checkpoint=tmp_path / "scan.json")


def test_a_long_search_for_the_start_is_announced(monkeypatch):
    monkeypatch.setattr(starts, "_LONG", 0)
    with pytest.warns(RuntimeWarning, match=r"takes about \d+ s.*start \(--start"):
        assert sh.mertens_scan(10**12, 10**12 + 1).value == PUBLISHED[12][1]


@pytest.mark.parametrize(
    ("a", "options", "cause"),
    [
        (10**19, {"threads": 1}, "takes about .* hours"),
        (10**13, {"backend": "sympy"}, "takes about .* hours"),
        (10**18, {"max_memory": 2**17}, "too small"),
        (2**64 + 1, {}, r"only below 2\^64"),
    ],
)
def test_a_hopeless_search_for_the_start_is_refused(a, options, cause):
    with pytest.raises(ValueError, match=f"{cause}.*--start"):
        sh.mertens_scan(a, a + 10, **options)


def test_the_command_line(capfd):
    def run(line):
        assert main([*line.split(), "--format", "jsonl"]) == 0
        return json.loads(capfd.readouterr().out)

    count, mertens, liouville = PUBLISHED[10]
    assert run("count 0 1e10 --method combinatorial") == {"count": count}
    assert run("liouville 1 1e10+1 --sum --method combinatorial") == {"sum": liouville}
    assert run("mertens 1e10-9 1e10+1")["value"] == mertens
    assert run("mertens 1e10-9 1e10+1 --liouville")["value"] == liouville
    for kind in "count", "sum":
        assert run(f"plan 0 1e15 --kind {kind}")["method"] == "combinatorial"
