"""``step`` takes the numbers of Python's ``range``, in its order, on every backend."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest
from fake_backends import OnlyMobius, registered
from sympy import factorint, isprime, totient

import sympy_helfgott as sh

BACKENDS = [
    name for name in ("native", "gmpy2") if "unavailable" not in sh.available_backends()[name]
]
WAYS = [
    {},
    {"backend": "sympy"},
    {"max_memory": 2**17},
    *(
        {"backend": backend, "method": method}
        for backend in BACKENDS
        for method in ("classical", "helfgott", "partial")
    ),
]


def mobius(factors):
    return 0 if any(e > 1 for e in factors.values()) else (-1) ** len(factors)


def compare(a, b, step, **options):
    terms = range(a, b, step)
    everything = [factorint(n) for n in terms]
    factors = [f for n, f in zip(terms, everything, strict=True) if n > 0]
    primes = [n for n in terms if isprime(n)]
    options["step"] = step
    found = list(sh.factorint_interval(a, b, **options))
    assert found == everything
    assert all(list(f) == sorted(f) for f in found)
    assert list(sh.primerange_interval(a, b, **options)) == primes
    assert sh.count_primes(a, b, **options) == len(primes)
    assert list(sh.mobius_range(a, b, **options)) == list(map(mobius, factors))
    assert sh.mobius_sum(a, b, **options) == sum(map(mobius, factors))
    assert list(sh.liouville_range(a, b, **options)) == [(-1) ** sum(f.values()) for f in factors]
    assert list(sh.primenu_range(a, b, **options)) == list(map(len, factors))


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_random_progressions(options):
    rng = random.Random(str(options))
    for _ in range(14):
        step = rng.choice([1, 2, 3, 4, 6, 30, 49, 1001, 2**16, 65537, rng.randrange(2, 10**6)])
        a = rng.choice([rng.randrange(-40, 40), step * rng.randrange(9), rng.randrange(10**9)])
        b = a + step * rng.randrange(40) + rng.randrange(step)
        compare(*rng.choice([(a, b, step), (b, a, -step), (a - step, b, step)]), **options)


@pytest.mark.parametrize("backend", [None, "gmpy2"])
def test_terms_on_both_sides_of_a_word(backend):
    compare(2**64 - 6 * 10**17 - 1, 2**64 + 10**18, 10**17, backend=backend)
    compare(2**64 + 13, 2**64 - 100, -6, backend=backend)


@pytest.mark.parametrize("step", [-1, 2, -2, 10**9 + 2, -(10**9) - 2, 10**35])
def test_primes_on_both_sides_of_the_kernel(step):
    terms = range(2**120 + 1 - 12 * step, 2**120 + 300 * step, step)
    found = sh.primerange_interval(terms.start, terms.stop, step=step)
    assert list(found) == list(filter(isprime, terms))


def test_a_step_beyond_floats():
    step = 10**320
    assert list(sh.primerange_interval(7, 9 * step, step=step)) == [
        n for n in range(7, 9 * step, step) if isprime(n)
    ]


def test_a_long_descent_is_the_ascent_reversed():
    for function, width in (sh.primerange_interval, 10**7), (sh.totient_range, 10**5):
        rising = list(function(10**7, 10**7 + width))
        falling = function(10**7 + width - 1, 10**7 - 1, step=-1, max_memory=2**19)
        assert list(falling) == rising[::-1]


def test_endless_ranges():
    assert list(islice(sh.primerange_interval(3, math.inf, step=10), 4)) == [3, 13, 23, 43]
    assert list(sh.primerange_interval(12, -math.inf, step=-1)) == [11, 7, 5, 3, 2]
    assert sh.count_primes(12, -math.inf, step=-1) == 5
    assert list(sh.primerange_interval(12, math.inf, step=-1)) == []
    assert list(sh.mobius_range(12, -math.inf, step=2)) == []
    falling = sh.factorint_interval(6, -math.inf, multiple=True, step=-3)
    assert list(islice(falling, 5)) == [[2, 3], [3], [0], [-1, 3], [-1, 2, 3]]


def test_a_search_that_can_find_no_more_ends():
    assert list(sh.primerange_interval(-3, math.inf, step=6)) == [3]
    assert list(sh.primerange_interval(10**30, math.inf, step=2)) == []
    assert list(sh.primerange_interval(10**30, 0, step=-2)) == [2]


def test_a_limit_with_a_step():
    a, step = 10**12 + 1, 10**6 + 3
    found = sh.factorint_interval(a, a + 50 * step, limit=100, step=step)
    alone = [
        next(sh.factorint_interval(n, n + 1, limit=100)) for n in range(a, a + 50 * step, step)
    ]
    assert list(found) == alone


@pytest.mark.parametrize(
    "terms",
    [range(7, 900, 4), range(10**12, 10**11, -(10**10) - 1), range(30, -9, -1), range(5, 5, -2)],
)
def test_arrays(terms):
    arrays = pytest.importorskip("sympy_helfgott.arrays")
    a, b, step = terms.start, terms.stop, terms.step
    positive, primes = [n for n in terms if n > 0], list(filter(isprime, terms))
    assert arrays.primes(a, b, step=step).tolist() == primes
    assert arrays.prime_offsets(a, b, step=step).tolist() == [p - a for p in primes]
    assert arrays.totient(a, b, step=step).tolist() == list(map(totient, positive))
    assert arrays.mobius(a, b, step=step).tolist() == [mobius(factorint(n)) for n in positive]
    table = arrays.factors(a, b, step=step)
    assert (table.a, table.step, list(table)) == (a, step, list(map(factorint, positive)))


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
@pytest.mark.parametrize(("a", "width"), [(1, 20000), (2**64 - 30, 60), (2**70, 30)])
@pytest.mark.parametrize("step", [-1, 2, -3])
def test_a_table_of_some_rows_in_either_order(backend, a, width, step):
    arrays = pytest.importorskip("sympy_helfgott.arrays")
    terms = range(a, a + width)[::step]
    table = arrays.factors(terms.start, terms.stop, step=step, backend=backend, max_memory=2**20)
    assert [math.prod(p**e for p, e in row.items()) for row in table] == list(terms)
    assert all(list(row) == sorted(filter(isprime, row)) for row in table)


def test_scans_count_terms_in_their_progress_and_share_them_out():
    expected, reports = sum(mobius(factorint(n)) for n in range(5, 30_000, 7)), []
    with ThreadPoolExecutor(3) as pool:
        found = sh.mobius_sum(
            5, 30_000, step=7, executor=pool, progress=lambda *r: reports.append(r)
        )
    assert found == expected
    assert reports[-1] == (len(range(5, 30_000, 7)),) * 2


@pytest.mark.parametrize(
    "function", [sh.primerange_interval, sh.factorint_interval, sh.mobius_range, sh.count_primes]
)
def test_bad_steps_and_bounds(function):
    with pytest.raises(ValueError, match="step must not be zero"):
        function(1, 9, step=0)
    for step in 1.0, True, "2", None:
        with pytest.raises(TypeError, match="step must be an integer"):
            function(1, 9, step=step)
    for a, b in (1.5, 9), (1, 9.5), (math.inf, 1):
        with pytest.raises(TypeError, match=r"with a step, .* must be an integer"):
            function(a, b, step=-2)


def test_a_scan_needs_an_end():
    with pytest.raises(ValueError, match="b must be finite"):
        sh.count_primes(1, math.inf, step=4)


@pytest.mark.parametrize("backend", ["bytrial", "bysympy"])
def test_a_third_party_keeps_its_three_methods(backend, tmp_path):
    with registered(tmp_path):
        for terms in (-9, 300, 2), (10**6, 10**6 - 300, -3), (1, 10**7, 10**6 + 2), (90, -9, -45):
            compare(*terms, backend=backend)
        assert sh.gap_scan(1, 999, backend=backend) == sh.gap_scan(1, 999)
        assert list(sh.prime_gaps(1, 999, 20, backend=backend)) == [(887, 20)]
        assert list(sh.smooth_numbers(9, 20, 3, backend=backend)) == [9, 12, 16, 18]


def test_a_third_party_is_asked_for_the_terms_of_a_large_step(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(OnlyMobius, "mobius", lambda self, a, b: asked.extend(range(a, b)) or [0])
    with registered(tmp_path):
        sh.mobius_sum(1, 10**6, step=1000, backend="onlymobius")
    assert asked == list(range(1, 10**6, 1000))
