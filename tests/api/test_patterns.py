"""Forms, tuplets and their counts, against a plain test of each number."""

import math
import random
from functools import partial
from itertools import islice

import fake_backends
import pytest
import sympy
from oracles import LEAST_MEMORY

import sympy_helfgott as sh
from sympy_helfgott._backends.contract import primality
from sympy_helfgott._engine.planning.searches import ListedPart, SearchPlanner
from sympy_helfgott._engine.request.options import check
from sympy_helfgott._engine.request.search import tuplet_search
from sympy_helfgott._engine.streaming import finds

BACKENDS = ["native", "gmpy2"]
GERMAIN = [(1, 0), (2, 1)]
FIFTEEN = (0, 2, 6, 8, 12, 18, 20, 26, 30, 32, 36, 42, 48, 50, 56)
PSEUDOPRIME = primality.DETERMINISTIC_BELOW  # to the first 13 prime bases


def plainly(a, b, forms):
    return [n for n in range(a, b) if all(sympy.isprime(m * n + c) for m, c in forms)]


def random_forms(rng):
    slopes = rng.choice([[1], [1, 2, 3, 4, 6], [2, 30, 210, 1001, 10**9]])
    return [(rng.choice(slopes), rng.randint(-12, 24)) for _ in range(rng.choice([1, 2, 2, 3, 5]))]


def agree(a, b, forms, **options):
    expected = plainly(a, b, forms)
    assert list(sh.prime_forms(a, b, forms, **options)) == expected, (a, b, forms)
    assert sh.count_forms(a, b, forms, **options) == len(expected), (a, b, forms)
    return len(expected)


@pytest.mark.parametrize("backend", [*BACKENDS, "sympy"])
def test_small_values(backend):
    rng = random.Random(1)
    found = 0
    for _ in range(250):
        a = rng.randint(-30, 12)
        found += agree(a, a + rng.choice([0, 1, 9, 60, 1500]), random_forms(rng), backend=backend)
    assert found > 1000


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("method", ["classical", "helfgott", "partial"])
def test_each_method(backend, method):
    for forms in GERMAIN, [(1, 0), (1, 2)], [(6, -1)]:
        for a in -5, 10**9:
            assert agree(a, a + 1500, forms, backend=backend, method=method)


@pytest.mark.parametrize("backend", [None, "gmpy2"])
@pytest.mark.parametrize("bits", [50, 54, 64, 83, 112, 120, 170, 344, 605])
def test_values_across_a_power_of_two(backend, bits):
    for forms in [(1, 0)], [(2, 1)]:
        middle = 2**bits // forms[0][0]
        assert agree(middle - 1200, middle + 1200, forms, backend=backend)
    p = sympy.prevprime(2**bits)
    gap = sympy.nextprime(p) - p
    assert agree(p - 300, p + 300, [(1, 0), (1, gap)], backend=backend)


@pytest.mark.parametrize("backend", [None, "gmpy2"])
def test_huge_coefficients(backend):
    assert agree(-10, 2000, [(1, 0), (2**200, 1)], backend=backend)
    assert agree(-(10**40), -(10**40) + 2000, [(1, 10**40), (2, 2 * 10**40 + 1)], backend=backend)
    assert agree(0, 3000, [(int(sympy.primorial(20)), 1)], backend=backend)


def test_many_forms():
    offsets = [p - 1009 for p in sympy.primerange(1009, 4000)]
    assert list(sh.prime_tuplets(0, 10**9, offsets)) == [1009]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("forms", "expected"),
    [
        ([(1, 0), (1, 2), (1, 4)], [3]),
        ([(1, 0), (1, 1)], [2]),
        ([(1, 0), (1, 2), (1, 6), (1, 8), (1, 14)], [5]),
        ([(1, 0), (2, 1), (4, 1)], [3]),
        ([(6, 3), (1, 5)], [0]),
        ([(4, 0)], []),
        ([(2**127 - 1, 0), (1, 1)], [1]),
        ([(1, 0), (1, 7)], []),
    ],
)
def test_an_endless_search_with_few_finds_ends(backend, forms, expected):
    backend = None if backend == "native" else backend
    assert list(sh.prime_forms(-100, math.inf, forms, backend=backend)) == expected
    assert sh.count_forms(-100, 10**400, forms, backend=backend) == len(expected)
    assert list(sh.prime_forms(10**50, math.inf, forms, backend=backend)) == []


def test_repeated_and_unordered_forms():
    forms = iter([[2, 1], (1, 0), (sympy.Integer(2), 1)])
    assert list(sh.prime_forms(1, 500, forms)) == plainly(1, 500, GERMAIN)


@pytest.mark.parametrize("backend", BACKENDS)
def test_counts_of_tuplets_keep_to_the_interval(backend):
    for pattern in (0, 2), (-4, 0, 2), (3, 5, 9, 11), (0,), (0, 1):
        for a, b in (-9, 0), (-9, 300), (4, 13), (5, 13), (5, 14), (6, 110), (9, 3):
            expected = list(sh.prime_tuplets(a, b, pattern, backend=backend))
            assert sh.count_tuplets(a, b, pattern, backend=backend) == len(expected)


def test_a_pattern_too_wide_to_list():
    found = sh.prime_tuplets(1, 10**10 + 3000, (0, 10**10), max_memory=LEAST_MEMORY)
    assert list(found) == plainly(1, 3000, [(1, 0), (1, 10**10)])


# From PARI/GP, one number at a time: how many n, and the sum of n - a.
@pytest.mark.parametrize(
    ("a", "width", "forms", "count", "total"),
    [
        (10**20, 10**7, GERMAIN, 6093, 30578483853),
        (10**12, 10**8, [*GERMAIN, (4, 3)], 12466, 624196436164),
    ],
)
@pytest.mark.parametrize(
    "options", [{"threads": 3}, {"proof": True}, {"max_memory": LEAST_MEMORY}, {"backend": "gmpy2"}]
)
def test_known_chains(a, width, forms, count, total, options):
    found = list(sh.prime_forms(a, a + width, forms, **options))
    assert (len(found), sum(found) - a * count) == (count, total)
    assert found == sorted(found)


def test_known_counts(instruction_set):
    assert sh.count_tuplets(10**12, 10**12 + 10**9 + 1) == 1730012  # from primesieve's tests
    assert sh.count_tuplets(10**16, 10**16 + 10**10 + 1, (0, 4, 6, 10, 12, 16)) == 66
    assert sh.count_primes(10**24 + 1, 10**24 + 10**15, step=10**9) == 45164  # from PARI/GP
    assert sh.count_primes(1, 10**9, step=4) == 25423491


@pytest.mark.parametrize("p", [44360646117391789301, 116591588863353569081])  # OEIS A257304
def test_a_published_15_tuplet(p):
    assert list(sh.prime_tuplets(p - 10**13, p + 2 * 10**13, FIFTEEN, proof=True)) == [p]


@pytest.mark.parametrize("backend", [None, "gmpy2", "sympy"])
def test_the_primes_of_a_progression(backend):
    rng = random.Random(2)
    for _ in range(60):
        a = rng.choice([-50, 1, 10**6, 2**64 - 10**5, 2**120 - 10**5]) + rng.randrange(12)
        step = rng.choice([2, 3, 4, 30, 1001, 30030, 10**9, 2**70])
        terms = range(a, a + step * rng.choice([2, 50, 700]), step)[:: rng.choice([1, -1])]
        found = sh.primerange_interval(terms.start, terms.stop, step=terms.step, backend=backend)
        assert list(found) == list(filter(sympy.isprime, terms)), terms


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("pattern", [(0, 2), (-2, 0, 4), (5,), (0, 2, 6000)])
def test_a_listing_finds_what_the_sieve_finds(monkeypatch, backend, pattern):
    options = {"backend": backend, "max_memory": LEAST_MEMORY}
    b = 5 * 10**6 if backend == "native" else 3 * 10**5
    monkeypatch.setattr(SearchPlanner, "_best_part", SearchPlanner._best_sieved)
    sieved = list(sh.prime_tuplets(0, b, pattern, **options))
    monkeypatch.setattr(SearchPlanner, "_best_part", SearchPlanner._listed)
    assert list(sh.prime_tuplets(0, b, pattern, **options)) == sieved
    assert sh.count_tuplets(0, b, pattern, **options) == len(sieved) > 100


def test_the_planner_lists_primes_only_where_that_is_cheaper():
    def lists(pattern, a, width, **options):
        search = tuplet_search(pattern, a, a + width, check({"threads": 1, **options}))
        return isinstance(next(SearchPlanner(search).parts(ramp=False)), ListedPart)

    assert lists((0, 2), 10**17, 10**10, method="helfgott")
    assert lists((0, 2), 10**9, 10**6, backend="sympy")
    assert not lists((0, 2), 10**30, 10**8)
    assert not lists(FIFTEEN, 10**17, 10**10)


@pytest.mark.parametrize("name", ["onlyprimes", "bytrial"])
def test_a_third_party_backend(tmp_path, name):
    with fake_backends.registered(tmp_path):
        for forms in GERMAIN, [(1, 0), (1, 2)], [(30, 7)]:
            assert agree(-5, 3000, forms, backend=name)
        with pytest.raises(ValueError, match="cannot vouch"):
            sh.prime_forms(1, 99, GERMAIN, backend=name, proof=True)


def test_a_third_party_backend_has_the_last_word(tmp_path):
    with fake_backends.registered(tmp_path):
        assert list(sh.prime_forms(1, 3000, GERMAIN, backend="noprimes")) == []
        with pytest.raises(ValueError, match="cannot give primes"):
            sh.prime_forms(1, 99, GERMAIN, backend="onlymobius")


@pytest.mark.parametrize("a", [0, 10**20])
def test_a_third_party_backend_is_asked_about_every_value_found(tmp_path, monkeypatch, a):
    asked, forms = set(), [(30, 7), (30, 11)]

    def primes(_, a, b):
        asked.update(range(a, b))
        return filter(sympy.isprime, range(a, b))

    monkeypatch.setattr(fake_backends.OnlyPrimes, "primes", primes)
    with fake_backends.registered(tmp_path):
        found = list(sh.prime_forms(a, a + 2000, forms, backend="onlyprimes"))
        assert found == plainly(a, a + 2000, forms)
        assert set() < {m * n + c for n in found for m, c in forms} <= asked
        asked.clear()
        found = list(sh.primerange_interval(a + 3, a + 10**6, step=1000, backend="onlyprimes"))
        assert set() < set(found) <= asked


def test_a_proof_confirms_every_value_beyond_the_thirteen_bases(monkeypatch):
    confirmed = []
    monkeypatch.setattr(primality, "flint_available", lambda: True)
    monkeypatch.setattr(primality, "confirm", confirmed.append)
    a, b = PSEUDOPRIME // 2 - 10**4, PSEUDOPRIME // 2 + 10**4
    found = list(sh.prime_forms(a, b, GERMAIN, proof=True))
    assert found == plainly(a, b, GERMAIN)
    assert confirmed == [2 * n + 1 for n in found if 2 * n + 1 > PSEUDOPRIME] != []


def test_a_named_method_confirms_every_value(monkeypatch):
    asked = []
    monkeypatch.setattr(finds, "_is_prime", lambda _, value: asked.append(value) or value != 23)
    assert list(sh.prime_forms(10, 30, GERMAIN, method="helfgott")) == [29]
    assert asked == [11, 23, 23, 29, 59]


@pytest.mark.parametrize("a", [10**30, 10**50])
@pytest.mark.parametrize("b", [10**7, math.inf])
def test_a_hopeless_proof_is_refused_at_the_call(monkeypatch, a, b):
    monkeypatch.setattr(primality, "flint_available", lambda: False)
    with pytest.raises(ValueError, match="python-flint"):
        sh.prime_forms(a, a + b, GERMAIN, proof=True)


def test_the_limit_of_a_named_method_holds_for_the_values():
    forms = [(1, 0), (2**120, 1)]
    expected = [n for n in sympy.primerange(1000) if sympy.isprime(2**120 * n + 1)]
    assert list(sh.prime_forms(1, 1000, forms, backend="native")) == expected != []
    with pytest.raises(ValueError, match="works up to"):
        sh.prime_forms(1, 100, forms, method="helfgott")


@pytest.mark.parametrize("function", [sh.prime_forms, sh.count_forms])
@pytest.mark.parametrize(
    ("forms", "error", "cause"),
    [
        (2, TypeError, "sequence of pairs"),
        ("n,2n+1", TypeError, "sequence of pairs"),
        ((2, 1), TypeError, "must be a pair"),
        ([{2, 1}], TypeError, "must be a pair"),
        ([(1, 2, 3)], ValueError, "must be a pair"),
        ([], ValueError, "at least one"),
        ([(0, 3)], ValueError, "m in each .* at least 1"),
        ([(-1, 30)], ValueError, "m in each .* at least 1"),
        ([(1, 0.5)], TypeError, "c in each"),
    ],
)
def test_bad_forms(function, forms, error, cause):
    with pytest.raises(error, match=cause):
        function(1, 1, forms)


def test_bad_bounds():
    for scan in sh.count_tuplets, partial(sh.count_forms, forms=GERMAIN):
        with pytest.raises(ValueError, match="b must be finite"):
            scan(1, math.inf)
    with pytest.raises(ValueError, match="a must be finite"):
        sh.prime_forms(-math.inf, 9, GERMAIN)


@pytest.mark.parametrize(
    "function", [sh.count_tuplets, lambda *a, **k: list(sh.prime_tuplets(*a, **k))]
)
@pytest.mark.parametrize(("pattern", "b"), [((0, 2), 10**8), ((0, 2, 4), 10**8), (FIFTEEN, 10**13)])
def test_progress_rises_to_its_total(function, pattern, b):
    reports = []
    function(1, b, pattern, progress=lambda *report: reports.append(report))
    done = [count for count, _ in reports]
    assert done == sorted(set(done))
    assert reports[-1][0] == reports[-1][1] > b - 100


def test_an_endless_search_starts_with_little_work():
    reports = []
    found = sh.prime_tuplets(10**30, math.inf, progress=lambda done, _: reports.append(done))
    assert [p - 10**30 for p in islice(found, 2)] == [1681, 4831]
    assert max(reports) < 10**7
