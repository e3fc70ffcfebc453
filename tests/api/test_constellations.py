"""Gaps and tuplets, above all across the edges of blocks and pieces."""

import random
from functools import cache
from itertools import pairwise

import pytest
import sympy
from oracles import LEAST_MEMORY

import sympy_helfgott as sh
from sympy_helfgott._api import buffers

BACKENDS = ["native", "gmpy2"]


@cache
def primes(a, b):
    return list(sympy.primerange(a, b))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("min_gap", [-3, 1, 2, 3, 30, 72, 10**30])
@pytest.mark.parametrize(("a", "b"), [(-5, 300000), (10**9, 10**9 + 10**5), (24, 29), (23, 24)])
def test_gaps(backend, min_gap, a, b):
    expected = [(p, q - p) for p, q in pairwise(primes(a, b)) if q - p >= min_gap]
    assert list(sh.prime_gaps(a, b, min_gap, backend=backend, max_memory=LEAST_MEMORY)) == expected


@pytest.mark.parametrize("min_gap", [150, 238, 240, 242, 300])
def test_gaps_about_as_long_as_a_word_of_the_sieve(min_gap, instruction_set):
    a, b = 10**18 + 11, 10**18 + 400_000
    expected = [(p, q - p) for p, q in pairwise(primes(a, b)) if q - p >= min_gap]
    assert expected
    assert list(sh.prime_gaps(a, b, min_gap, method="helfgott")) == expected


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    "pattern",
    [
        (0,),
        (0, 1),
        (0, 2),
        (0, 2, 4),
        (0, 1, 3),
        (6, 0, 2, 2),
        (-2, 0),
        (3, 5),
        (0, 30, 2310, 8190),
    ],
)
def test_tuplets(backend, pattern):
    for a, b in (0, 300000), (5, 7), (5, 8), (3, 6):
        inside = set(primes(a, b))
        starts = [p - min(pattern) for p in primes(a, b)]
        expected = [p for p in starts if all(p + offset in inside for offset in pattern)]
        found = sh.prime_tuplets(a, b, pattern, backend=backend, max_memory=LEAST_MEMORY)
        assert list(found) == expected


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("pattern", [(0, 2), (0, 2, 6), (0, 30)])
def test_a_tuplet_must_end_inside(backend, pattern):
    for b in range(115):
        inside = set(primes(0, b))
        expected = [p for p in primes(0, b) if all(p + offset in inside for offset in pattern)]
        assert list(sh.prime_tuplets(0, b, pattern, backend=backend)) == expected


def test_a_pattern_wider_than_a_piece():
    inside = set(primes(0, 300000))
    expected = [p for p in primes(0, 300000) if {p + 2, p + 60060} <= inside]
    found = sh.prime_tuplets(0, 300000, (0, 2, 60060), max_memory=2**20, threads=4)
    assert list(found) == expected
    assert list(sh.prime_tuplets(0, 100, (0, 10**40))) == []


@pytest.mark.parametrize("backend", BACKENDS)
def test_lines(backend):
    rng = random.Random(1)
    starts = [
        0,
        *(10**k - 700 for k in range(3, 37)),
        *(rng.getrandbits(k) for k in range(10, 120)),
    ]
    for a in starts:
        expected = "".join(f"{p}\n" for p in sh.primerange_interval(a, a + 12000))
        assert b"".join(buffers.prime_lines(a, a + 12000, backend=backend)).decode() == expected
        if backend == "gmpy2" and a > 10**6:
            break
