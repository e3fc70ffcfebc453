"""Inputs that have broken other libraries. Each test takes the whole kind."""

import multiprocessing
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import oracles
import pytest
import sympy
from oracles import LEAST_MEMORY, SIEVES, WAYS

import sympy_helfgott as sh
from sympy_helfgott import arrays

# OEIS A014233: the least strong pseudoprime to the first k prime bases.
PSEUDOPRIMES = [
    2047, 1373653, 25326001, 3215031751, 2152302898747, 3474749660383, 341550071728321,
    3825123056546413051, 318665857834031151167461, 3317044064679887385961981,
]  # fmt: skip


def ways_at(n):
    """The ways that take at most a few seconds at this height."""
    native = {"auto": 10**36, "partial": 10**36, "helfgott": 10**22, "classical": 2**65}
    in_python = {"auto": 10**36, "partial": 10**36, "helfgott": 10**13, "classical": 10**13}
    return [
        {"backend": backend, "method": method}
        for backend, reach in (("native", native), ("gmpy2", in_python), ("sympy", {"auto": n}))
        for method in reach
        if n <= reach[method]
    ]


@pytest.mark.parametrize("way", WAYS)
def test_a_prime_square_ends_the_range(way):
    assert [sh.count_primes(0, b, **way) for b in (50, 122, 962)] == [15, 30, 162]
    for p in [*sympy.primerange(200), 1009, 12289, 32749, 32771, 262147]:
        a, b = max(1, p * p - 40), p * p + 1
        assert list(sh.primerange_interval(a, b, **way)) == oracles.primes(a, b)
        assert list(sh.factorint_interval(a, b, **way))[-1] == {p: 2}
        assert list(sh.mobius_range(a, b, **way))[-1] == 0
        assert list(sh.liouville_range(a, b, **way))[-1] == 1


@pytest.mark.parametrize("way", WAYS)
def test_start_below_or_among_the_smallest_primes(way):
    assert list(sh.primerange_interval(-5, 8, **way)) == [2, 3, 5, 7]
    assert list(sh.primerange_interval(-(10**50), 8, **way)) == [2, 3, 5, 7]
    assert (sh.count_primes(3, 72521, **way), sh.count_primes(7, 17145, **way)) == (7172, 1972)
    for a in range(200):
        assert list(sh.primerange_interval(a, 230, **way)) == oracles.primes(a, 230)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(("a", "b"), [(4, 5), (10, 2), (7, 7), (-9, 2), (4652360, 4652400)])
def test_nothing_there(way, a, b):
    assert list(sh.primerange_interval(a, b, **way)) == []
    assert sh.count_primes(a, b, **way) == 0
    assert len(arrays.primes(a, b, **way)) == 0


@pytest.mark.parametrize("way", ways_at(2**64 + 100), ids=str)
def test_the_ends_of_a_word(way):
    found = arrays.primes(2**63 - 100, 2**63 + 100, **way)
    assert found.tolist() == [2**63 - 25, 2**63 + 29, 2**63 + 99]
    found = sh.primerange_interval(2**64 - 100, 2**64 + 100, **way)
    assert [p - 2**64 for p in found] == [-95, -83, -59, 13, 37, 51, 81, 93]


@pytest.mark.parametrize("method", ["auto", "helfgott"])
def test_a_count_just_below_2_64(method):
    a = 2**64 - 10**9  # kimwalisch/primesieve, issue 168
    assert sh.count_primes(a, a + 10**8 + 1, method=method) == 2254790


@pytest.mark.parametrize(
    "factors",
    [
        {4294967311: 2},
        {3: 1, 5: 2, 11: 2, 43: 1, 2063: 2, 4127: 1, 4129: 1},
        {2: 3, 1000003: 2},
        {10007: 3},
        {40009: 4},
        {1000003: 3},
        {100003: 2, 100000007: 1},
        {100003: 1, 10000019: 2},
        {2: 70},
        {3: 44},
        {2: 119},
        {7: 3, 1000000007: 3},
    ],
    ids=str,
)
def test_repeated_factors(factors):
    n = oracles.product(factors)
    for way in ways_at(n):
        if way["method"] == "classical" and n > 10**19:
            continue  # three seconds a call; the kind is covered by the smaller ones
        assert list(sh.factorint_interval(n, n + 1, **way)) == [factors], way
        assert list(sh.mobius_range(n, n + 1, **way)) == [0], way
        assert list(sh.liouville_range(n, n + 1, **way)) == [(-1) ** sum(factors.values())], way


@pytest.mark.parametrize("n", PSEUDOPRIMES)
def test_strong_pseudoprimes_are_composite(n):
    for way in ways_at(n):
        for proof in [False, True][: 1 + (n < PSEUDOPRIMES[-1] and way["method"] == "partial")]:
            assert sh.count_primes(n, n + 1, proof=proof, **way) == 0, way
            if way["method"] != "classical" and (way["backend"] == "native" or n < 10**20):
                (found,) = sh.factorint_interval(n, n + 1, proof=proof, **way)
                assert len(found) > 1
                assert oracles.product(found) == n


@pytest.mark.parametrize("way", SIEVES)
def test_work_split_anywhere(way):
    rng = random.Random(5)
    cuts = sorted([1, 10**5 + 1, *(sympy.nextprime(rng.randrange(99000)) for _ in range(9))])
    for threads, memory in (1, None), (2, LEAST_MEMORY), (3, 2**20), (8, None):
        options = {**way, "threads": threads, "max_memory": memory}
        parts = list(pairwise(cuts))
        assert sum(sh.count_primes(a, b, **options) for a, b in parts) == 9592
        assert sum(sh.mobius_sum(a, b, **options) for a, b in parts) == -48


@pytest.mark.parametrize("threads", [1, 2, 3, 7])
@pytest.mark.parametrize("memory", [2**20, 2**23, None])
def test_threads_and_memory_change_no_count(threads, memory):
    options = {"method": "classical", "threads": threads, "max_memory": memory}
    assert sh.count_primes(10**12, 10**12 + 10**8 + 1, **options) == 3618282  # primesieve
    assert sh.mobius_sum(1, 2**25 + 1, **options) == -1042  # OEIS A084236


def test_a_half_read_generator_spoils_nothing():
    half_read = sh.mobius_range(1, 20)
    assert next(half_read) == 1
    expected = list(sympy.Sieve().mobiusrange(1, 20))
    assert list(sh.mobius_range(1, 20)) == expected
    assert list(half_read) == expected[1:]
    next(sh.factorint_interval(12, 13)).clear()
    assert next(sh.factorint_interval(12, 13)) == {2: 2, 3: 1}


def test_off_the_main_thread_and_feeding_a_pool():
    a, b = 10**15, 10**15 + 20000
    expected = oracles.primes(a, b)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(list, sh.primerange_interval(a, b)).result() == expected
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert list(pool.imap(abs, sh.primerange_interval(a, b), 50)) == expected
