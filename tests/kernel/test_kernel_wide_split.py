"""The kernel's search for divisors, its splitting past 2^120 and its wide sieve."""

import functools
import math
import random
import signal

import gmpy2
import pytest
import sympy

from sympy_helfgott._kernel import WIDE_LIMIT, instruction_sets, load

TOPS = [83, 112, 141, 170, 257, 344]  # the most bits that each number of limbs takes


@pytest.fixture(params=instruction_sets())
def kernel(request):
    return load(request.param)


def after(n):
    return int(gmpy2.next_prime(n))


def before(n):
    return int(gmpy2.prev_prime(n))


def assert_splits(kernel, *primes):
    assert sorted(kernel.split(math.prod(primes), 0, False)) == sorted(primes)


def smooth_below(bound, bits, seed):
    """A prime p such that p − 1 is a product of distinct primes from bound/2 to bound, and 2."""
    rng, primes = random.Random(seed), list(sympy.primerange(bound // 2, bound))
    count = bits // bound.bit_length()
    while not gmpy2.is_prime(p := 2 * math.prod(rng.sample(primes, count)) + 1):
        pass
    return p


def search(kernel, n):
    """The first divisor found, and the size of the primes that the curves had searched by then."""
    state = kernel.Search()
    while (divisor := state.step(n)) == 1:
        assert state.bits_searched() <= 60
    return divisor, state.bits_searched()


@pytest.mark.parametrize("bits", TOPS)
def test_products_that_fill_the_limbs(kernel, bits):
    rng = random.Random(bits)
    for size in range(14, 38, 3):
        small = [after(rng.getrandbits(size)), after(rng.getrandbits(16))]
        assert_splits(kernel, *small, before(2**bits // math.prod(small)))


@functools.cache
def order_on_first_curve(p):
    """The order of Suyama's point for σ = 6 modulo p, by adding it up on B y² = x³ + A x² + x."""
    u, v = 6**2 - 5, 4 * 6
    A = ((v - u) ** 3 * (3 * u + v) * pow(4 * u**3 * v, -1, p) - 2) % p
    x0 = u**3 * pow(v, -3, p) % p
    B = x0 * (x0 * x0 + A * x0 + 1) % p  # so that y0 = 1
    x, y, order = x0, 1, 1
    while (x, y) != (x0, p - 1):
        rise, run = (3 * x * x + 2 * A * x + 1, 2 * B) if order == 1 else (y - 1, x - x0)
        slope = rise * pow(run, -1, p)
        x = (B * slope * slope - A - x - x0) % p
        y, order = (slope * (x0 - x) - 1) % p, order + 1
    return order + 1


@pytest.mark.parametrize("bits", TOPS)
def test_the_first_curve_finds_a_prime_when_its_order_says_so(kernel, bits):
    """A fault in either stage would only slow the search down. Every build begins with bounds of
    at least 35 and 1400, and with other curves beside this one, so it takes many primes to tell."""
    stages = []
    for p in sympy.primerange(16000, 16600):
        order = order_on_first_curve(p)
        rest = order // math.gcd(order, math.lcm(*range(1, 36)))
        if rest == 1 or (gmpy2.is_prime(rest) and rest < 1400):
            assert kernel.Search().step(p * before(2**bits // p)) == p
            stages.append(1 if rest == 1 else 2)
    assert set(stages) == {1, 2}


def test_random_numbers_past_two_words(kernel):
    rng = random.Random(1)
    for n in [*range(2**120 - 3, 2**120 + 6), *(rng.getrandbits(bits) for bits in range(121, 133))]:
        primes = kernel.split(n, 0, False)
        assert math.prod(primes) == n
        assert all(map(gmpy2.is_prime, primes))


def test_powers(kernel):
    for exponent in range(2, 344):
        largest = int(gmpy2.iroot(WIDE_LIMIT - 1, exponent)[0])
        for p in 2, 8191, 8209, 8513, before(largest + 1) if largest > 2 else 2:
            if p <= largest:
                assert kernel.split(p**exponent, 0, False) == [p] * exponent
    p, q = after(2**30), after(2**70)
    assert_splits(kernel, *[p, q] * 3)
    assert_splits(kernel, p, p, p, q, q)


def test_many_primes_that_every_curve_finds(kernel):
    rng, primes = random.Random(2), list(sympy.primerange(8500, 9500))
    for count in range(9, 26):
        assert_splits(kernel, *rng.choices(primes, k=count))


@pytest.mark.parametrize("bits", [59, 70, 110, 170])
def test_close_factors(kernel, bits):
    """From 110 bits on, no curve would ever find them. Nor would it find the ones that follow."""
    p = after(2**bits)
    assert_splits(kernel, p, after(p))
    assert_splits(kernel, 2, 3, p, after(p + 7 * 2 ** (bits // 2)))
    q = after(p // 5003)
    assert_splits(kernel, 2, 5003, q, after(5003 * q))


@pytest.mark.parametrize(("bound", "level"), [(4000, 38), (16000, 44)])
@pytest.mark.parametrize(("bits", "other"), [(60, 58), (150, 170)])
def test_a_smooth_p_minus_1_comes_early(kernel, bound, level, bits, other):
    p = smooth_below(bound, bits, 1)
    divisor, searched = search(kernel, p * after(2**other))
    assert divisor == p
    assert searched <= level


def test_factors_that_p_minus_1_finds_together(kernel):
    assert_splits(kernel, smooth_below(4000, 150, 1), smooth_below(4000, 150, 2))
    assert_splits(kernel, 2**127 - 1, after(2**200))  # 2 has a small order
    assert_splits(kernel, smooth_below(1000, 59, 3), smooth_below(1000, 59, 4))


def test_a_signal_ends_a_hopeless_split(kernel):
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            kernel.split(after(3**100) * after(5**70), 0, False)
    finally:
        signal.signal(signal.SIGVTALRM, previous)


def test_numbers_out_of_reach(kernel):
    for n in 0, 1, WIDE_LIMIT:
        with pytest.raises(ValueError, match="between 2 and"):
            kernel.split(n, 0, False)
    for n in 15, 2**200, WIDE_LIMIT + 1:
        with pytest.raises(ValueError, match="odd numbers between"):
            kernel.Search().step(n)


def wide_block(kernel, a, width):
    return kernel.WideBlock(a.to_bytes((a.bit_length() + 7) // 8, "little"), width)


@pytest.mark.parametrize("a", [2**64, 2**120 + 1, 2**256 - 501, 7**1000], ids=lambda a: a % 1000)
def test_the_sieve_strikes_just_the_multiples(kernel, a):
    sieved, primorial = wide_block(kernel, a, 1001), gmpy2.primorial(3000)
    for lo, hi in (0, 333), (333, 334), (334, 1001):
        sieved.sieve(lo, hi, 3, 3001)
    flags = [gmpy2.gcd(a + offset, primorial) == 1 for offset in range(1001)]
    assert list(sieved.flags(0, 1001)) == flags
    assert sieved.survivors(77, 900) == [offset for offset in range(77, 900) if flags[offset]]


@pytest.mark.parametrize("bits", [19, 20, 21, 27, 32, 33, 40])
def test_the_sieve_finds_a_planted_multiple(kernel, bits):
    rng, p = random.Random(bits), before(2**bits)
    for size in 70, 130, 400, 3000:
        offset = rng.randrange(100)
        n = p * (rng.getrandbits(size) | 1 << size | 1)
        sieved = wide_block(kernel, n - offset, 100)
        sieved.sieve(0, 100, p, p + 1)
        assert set(range(offset % 2, 100, 2)) - set(sieved.survivors(0, 100)) == {offset}


def test_the_conditions_of_a_wide_block(kernel):
    with pytest.raises(ValueError, match="starts at"):
        wide_block(kernel, 2**64 - 1, 10)
    with pytest.raises(ValueError, match="tests numbers below"):
        wide_block(kernel, WIDE_LIMIT - 5, 6).test(0, 6)
    with pytest.raises(ValueError, match="leaves its window"):
        wide_block(kernel, 2**130, 10).flags(0, 11)
