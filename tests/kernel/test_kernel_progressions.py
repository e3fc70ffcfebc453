"""The kernel's sieves of a progression, on terms that are built from known primes."""

import math
import random

import pytest
from sympy import factorint, isprime, nextprime

import sympy_helfgott as sh
from sympy_helfgott import _kernel

PRIMES = [2, 3, 5, 16381, 16411, 16417, 65537, 10**6 + 3]  # some on each side of a chunk


def sieved(a, step, count, bound):
    block = _kernel.load().ProgressionBlock(a, step, count, bound, 0.0)
    middle = max(block.CHUNK + 1, min(bound, 16415))
    block.sieve_large(middle, bound + 1)  # out of order, as threads may be
    block.sieve_large(block.CHUNK + 1, min(middle, bound + 1))
    return block


pytestmark = pytest.mark.skipif(not _kernel.instruction_sets(), reason="needs the kernel")


def test_a_planted_term(instruction_set):
    rng = random.Random(1)
    for _ in range(300):
        primes = rng.choices(PRIMES, k=rng.randrange(1, 5)) + rng.choice([[], [nextprime(2**38)]])
        n, index = math.prod(primes), rng.choice([0, 1, 16383, 16384, 40000])
        step = rng.choice([1, 2, 1001, *primes, n // 2**16 + 1, rng.randrange(1, 2**70)])
        index = min(index, (n - 1) // step)
        bound = rng.choice([0, 2, 100, 16384, 16411, 70000])
        block = sieved(n - index * step, step, index + 2, bound)
        span, sign = (index, index + 1), (-1) ** len(primes)
        assert block.table(*span, True, False).lists(0, 1) == [sorted(primes)]
        assert block.signs(*span, False, False) == bytes([sign % 256])
        assert block.signs(*span, True, False)[0] == sign * (len(set(primes)) == len(primes)) % 256
        assert block.primes(*span, False) == [n] * (len(primes) == 1)


def test_a_prime_above_a_word_comes_last(instruction_set):
    p = nextprime(2**64)  # its low word is 13
    assert sieved(65537 * p, 1, 1, 70000).table(0, 1, True, True).lists(0, 1) == [[65537, p]]


@pytest.mark.parametrize("threads", [1, 3])
def test_many_chunks_agree_with_the_sieve_of_the_interval(threads):
    a, b, step = 10**12 + 1, 10**12 + 5 * 10**7, 1001
    signs = sh.arrays.mobius(a, b)[::step].tolist()
    assert list(sh.mobius_range(a, b, step=step, threads=threads)) == signs
    factors = list(sh.factorint_interval(a, b, step=step, threads=threads))
    assert [math.prod(p**e for p, e in f.items()) for f in factors] == list(range(a, b, step))
    assert all(isprime(p) for f in factors[::50] for p in f)
    assert factors[::997] == list(map(factorint, range(a, b, 997 * step)))


def test_a_sum_by_pari():
    assert sh.mobius_sum(10**18 + 3, 10**18 + 10**7, step=1001) == 34


def test_conditions_are_checked(instruction_set):
    kernel = _kernel.load()
    for a, step, count in (0, 1, 1), (1, 0, 1), (1, 1, 0), (1, 2**119, 3), (2**120, 1, 1):
        with pytest.raises(ValueError, match="a progression"):
            kernel.smooth(a, step, count, 10)
    with pytest.raises(ValueError, match="one chunk"):
        sieved(1, 1, 20000, 100).table(16000, 17000, True, False)
