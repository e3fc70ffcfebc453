"""Single blocks of the gmpy2 backend against sympy."""

import math
import random
import tracemalloc
from functools import cache
from itertools import pairwise

import pytest
import sympy
from divisor_cases import least_bound, windows

from sympy_helfgott._backends.contract.block import Block, SympyOptions
from sympy_helfgott._backends.gmpy2 import sieves

SIEVES = {
    "primes": sieves.prime_flags,
    "factors": sieves.factors,
    "mobius": sieves.signs,
    "liouville": sieves.signs,
}


def run(kind, *fields, **options):
    """Sieve a block, checking on the way that its progress rises from 0 to 1."""
    shares = [0.0]
    result = SIEVES[kind](Block(kind, *fields, **options), shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    return result


@cache
def factorization(n):
    return sorted(sympy.factorint(n).items())


def check(a, b, method, bound, only=None, **options):
    """Compare all four kinds with sympy, at every position or ``only`` at some."""
    flags, factors, mu, liouville = (run(kind, a, b, method, bound, **options) for kind in SIEVES)
    assert len(flags) == len(factors) == len(mu) == len(liouville) == b - a
    for j in only or range(b - a):
        pairs = factorization(a + j)
        assert list(factors[j].items()) == pairs
        assert all(type(x) is int for pair in factors[j].items() for x in pair)
        assert flags[j] == (pairs == [(a + j, 1)])
        assert liouville[j] == (-1) ** sum(e for _, e in pairs)
        assert mu[j] == (liouville[j] if all(e == 1 for _, e in pairs) else 0)


def test_every_small_block():
    for a in range(1, 30):
        for b in range(a + 1, 52):
            check(a, b, "classical", math.isqrt(b - 1))
            check(a, b, "helfgott", math.isqrt(b - 1))
            check(a, b, "partial", (a + b) % 9)


@pytest.mark.parametrize("bound", [0, 1, 2, 3, 10, 16, 17, 100, 10**6])
def test_partial_with_any_bound(bound):
    check(1, 5000, "partial", bound)


@pytest.mark.parametrize("method", ["classical", "helfgott", "partial"])
def test_random_blocks(method):
    rng = random.Random(6)
    for _ in range(25):
        a = int(10 ** rng.uniform(4, 10))
        b = a + rng.choice([1, 2, 50, 300])
        bound = {"classical": math.isqrt(b - 1), "helfgott": least_bound(b), "partial": 100}
        check(a, b, method, bound[method])


def test_planted_factors_at_the_ends_of_a_block():
    for a, b, bound in windows():
        if b < 2 * 10**7:
            check(a, b, "helfgott", bound, only=(0, b - a - 1))


def test_helfgott_with_a_bound_far_below_the_width():
    check(10**5, 10**5 + 5000, "helfgott", 64)


@pytest.mark.parametrize(
    "n", [101**2, 101**3, 101**4, 101 * 103, 101**2 * 103, 101 * 103 * 107, 6 * 1000003**2]
)
def test_partial_on_rests_just_above_the_bound(n):
    check(n, n + 1, "partial", 100)


@pytest.mark.parametrize("proof", [False, True])
def test_partial_across_two_to_the_64(proof):
    options = SympyOptions(False, False, False, False)
    check(2**64 - 20, 2**64 + 20, "partial", 1000, proof=proof, sympy_options=options)


def test_primes_above_a_googol():
    a = 10**100
    flags = run("primes", a, a + 1000, "partial", 10**4)
    assert [a + j for j in range(1000) if flags[j]] == list(sympy.primerange(a, a + 1000))


@pytest.mark.parametrize("a", [1, 10**6, 10**40])
@pytest.mark.parametrize("bound", [0, 1, 2, 7, 30])
def test_a_low_classical_bound_leaves_the_rest_whole(a, bound):
    for n, factors in enumerate(run("factors", a, a + 1000, "classical", bound), a):
        small = [(p, sympy.multiplicity(p, n)) for p in sympy.primerange(bound + 1) if n % p == 0]
        rest = n // math.prod(p**e for p, e in small)
        assert list(factors.items()) == small + [(rest, 1)] * (rest > 1)


@pytest.mark.parametrize(
    "block",
    [
        Block("mobius", 10**12, 10**12 + 10**5, "classical", 10**6),
        Block("primes", 10**12, 10**12 + 10, "helfgott", 20000),
        Block("primes", 10**30, 10**30 + 10**5, "partial", 100),
        Block("factors", 10**15, 10**15 + 100, "partial", 100),
    ],
    ids=lambda block: f"{block.kind}-{block.method}",
)
def test_progress_moves_inside_a_block(block):
    shares = [0.0]
    SIEVES[block.kind](block, shares.append)
    assert max(after - before for before, after in pairwise(shares)) < 0.5


def test_a_narrow_window_needs_no_array_as_wide_as_its_search():
    a = 10**11
    bound = least_bound(a + 10)
    run("factors", a, a + 10, "classical", bound)  # the sieving primes are kept
    tracemalloc.start()
    try:
        run("factors", a, a + 10, "helfgott", bound)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 50_000  # the search covers more integers than this
