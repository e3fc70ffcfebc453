"""Our trial division must stop exactly where sympy's does, since the rest is a key of its cache."""

import math
import random

import pytest
import sympy
from sympy.ntheory.factor_ import _factorint_small

from sympy_helfgott._integration.functions.trial_division import after_trial_division

PRIMES = list(sympy.Sieve().primerange(40000))
LARGE = 2**127 - 1


def agree(n):
    theirs = {}
    rest, untried = _factorint_small(theirs, n, 2**15, 600)
    ours, our_rest, finished = after_trial_division(n)
    assert finished is (untried == 0), n
    if finished:  # either may have stopped before the last prime
        ours, theirs = {**ours, our_rest: 1, 1: 1}, {**theirs, rest: 1, 1: 1}
        assert ours == theirs, n
    else:
        assert (list(ours.items()), our_rest) == (list(theirs.items()), rest), n


@pytest.mark.parametrize("last", [1, 2, 3, 5, 7, 11, 13, 311, 313, 1787, 1789, 1801])
def test_where_it_gives_up(last):
    for p in (p for p in PRIMES if 1770 < p - last < 1830):
        for rest in 1, p, sympy.nextprime(p * p), sympy.prevprime(p * p), LARGE:
            agree(last * p * rest)
            agree(last * rest)


def test_the_last_divisor():
    ladder = math.prod(p for p in PRIMES[::100] if p < 32700)
    for p in 32719, 32749, 32771, 32779:
        for rest in 1, p, 32771**2, sympy.prevprime(32771**2), sympy.nextprime(32771**2), LARGE:
            agree(ladder * p * rest)


def test_products_of_small_primes():
    rng = random.Random(5)
    for _ in range(400):
        some = rng.sample(PRIMES[: rng.choice([30, 400, 4000])], rng.randrange(1, 30))
        agree(math.prod(p ** rng.choice([1, 1, 2, 25]) for p in some) * rng.choice([1, LARGE]))
    for n in *range(1, 500), math.factorial(700), math.comb(5000, 2000):
        agree(n)
