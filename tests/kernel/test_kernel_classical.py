"""The stages of the kernel's sieve on the wheel against a plain sieve, on every instruction set."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from math import gcd, prod

import numpy as np
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import _kernel

pytestmark = pytest.mark.usefixtures("instruction_set")

STAMPED = list(sympy.primerange(168))
WAYS = ["atomic", "alone", "buckets", "shared buckets"]


@cache
def primes_in(lo, hi):
    return list(sympy.Sieve().primerange(lo, hi) if hi < 10**6 else sympy.primerange(lo, hi))


@cache
def survivors(a, width, lo, hi):
    """The offsets of all but 1 and the proper multiples of the stamped primes and of [lo, hi)."""
    alive = np.ones(width, bool)
    alive[: max(0, 2 - a)] = False
    for p in STAMPED + primes_in(lo, hi):
        alive[max(-a % p, 2 * p - a) :: p] = False
    return np.flatnonzero(alive)


def offsets(block, width):
    return np.frombuffer(block.offsets(0, width, 0), np.uint64)


def stamped(a, width):
    block = _kernel.load().PrimeBlock(a, width)
    block.sieve_small(0, width, 0)
    return block


def strike(block, way, lo, hi):
    cuts = [lo + (hi - lo) * i // 4 for i in range(5)]
    buckets = _kernel.load().PrimeBuckets(block, "shared" in way) if "buckets" in way else None
    step = {"atomic": block.sieve_large, "alone": block.sieve_large_alone}.get(way) or buckets.fill
    with ThreadPoolExecutor(4 if way in ("atomic", "shared buckets") else 1) as threads:
        list(threads.map(step, cuts, cuts[1:]))
    if buckets:
        buckets.empty(0, buckets.count())


def test_spans_of_any_length_and_bound_leave_exactly_the_rough_numbers():
    rng = random.Random(1)
    for _ in range(60):
        width = int(10 ** rng.uniform(0, 6.7))
        a = rng.choice([int(2 ** rng.uniform(0, 119)), 2**120 - width])
        bound = rng.choice([int(10 ** rng.uniform(2, 4.5)), rng.choice(primes_in(168, 3000))])
        block = _kernel.load().PrimeBlock(a, width)
        cuts = sorted([0, width, rng.randrange(width + 1)])
        for lo, hi in pairwise(cuts):
            block.sieve_small(lo, hi, bound)
        expected = survivors(a, width, 168, bound + 1)
        assert np.array_equal(offsets(block, width), expected), (a, width, bound, cuts)
        lo, hi = sorted(rng.randrange(width + 1) for _ in range(2))
        assert block.count(lo, hi) == np.count_nonzero((lo <= expected) & (expected < hi))


@pytest.mark.parametrize("a", [1, 10**5])
def test_primes_that_begin_at_their_square_inside_a_long_span(a):
    width, bound = 6 * 10**6, 2500
    block = _kernel.load().PrimeBlock(a, width)
    block.sieve_small(0, width, bound)
    assert np.array_equal(offsets(block, width), survivors(a, width, 168, bound + 1))


@pytest.mark.parametrize("a", [2 * 10**10 + 7, 10**30 + 11])
def test_a_span_long_enough_for_every_size_of_prime(a):
    width, bound = 48 * 10**6, 250_000
    block = _kernel.load().PrimeBlock(a, width)
    block.sieve_small(0, width, bound)
    assert np.array_equal(offsets(block, width), survivors(a, width, 168, bound + 1))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("a", "width", "lo", "hi"),
    [
        (1, 20_000, 13, 30_000),  # the primes themselves are in the window, or beyond it
        (1009, 5000, 1000, 7000),
        (10**18 + 1, 9 * 10**6, 1000, 40_000),  # many turns of the wheel, and buckets that fill
        (2**120 - 10**5, 10**5, 173, 400_000),  # from hundreds of strikes to none
    ],
)
def test_large_primes(way, a, width, lo, hi):
    block = stamped(a, width)
    strike(block, way, lo, hi)
    assert np.array_equal(offsets(block, width), survivors(a, width, lo, hi))


def test_planted_multiples_of_primes_up_to_2_to_the_50_at_the_ends_of_a_window():
    rng, primorial = random.Random(2), prod(STAMPED)
    for bits in [*range(9, 51, 3), 50]:
        p = sympy.prevprime(2**bits - rng.randrange(2 ** (bits - 3)))
        for _ in range(12 if bits < 42 else 1):
            k = int(2 ** rng.uniform(9, 119.9 - bits))
            while gcd(k, primorial) > 1:
                k += 1
            width = rng.choice([1, 31, 4000])
            for a in (p * k, p * k - width + 1):
                block = stamped(a, width)
                before = set(block.primes(0, width))
                block.sieve_large_alone(p, p + 1)
                struck = before - set(block.primes(0, width))
                assert p * k in struck
                assert struck == {n for n in before if n % p == 0}


@pytest.mark.parametrize("way", WAYS[:3])
def test_a_window_of_more_bits_than_one_reach_holds(way):
    a, width, lo, hi = 10**20 + 3, 2**32 + 10**8, 10**7, 10**7 + 200
    primorial = prod(STAMPED)
    multiples = {n for p in primes_in(lo, hi) for n in range(-a % p, width, p)}
    rough = [n for n in multiples if gcd(a + n, primorial) == 1]
    block = stamped(a, width)
    before = block.count(0, width)
    strike(block, way, lo, hi)
    assert before - block.count(0, width) == len(rough)
    assert not any(block.count(n, n + 1) for n in rough)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_block_beyond_the_cache_has_the_count_of_primesieve(threads):
    a = 10**16
    assert sh.count_primes(a, a + 15 * 10**7, method="classical", threads=threads) == 4072507


def test_conditions_are_checked():
    block = stamped(10**9, 1000)
    for lo, hi in (11, 100), (2**50 - 5, 2**50 + 1):
        with pytest.raises(ValueError, match="large primes lie between"):
            block.sieve_large(lo, hi)
    with pytest.raises(ValueError, match="no such bucket"):
        _kernel.load().PrimeBuckets(block, False).empty(0, 2)


def test_a_tuplet_lies_wholly_within_its_span():
    a = 10**6
    block = _kernel.load().PrimeBlock(a, 3000)
    block.sieve_small(0, 3000, 1002)
    primes = set(sympy.primerange(a, a + 3000))
    for hi in range(0, 3000, 3):
        twins = sorted(p for p in primes if p + 2 in primes and p + 2 < a + hi)
        assert block.tuplets(0, hi, [2]) == twins, hi
