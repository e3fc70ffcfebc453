"""The kernel's sieve for forms and its Fermat screen, each alone, against plain arithmetic."""

import random
from itertools import compress
from math import gcd, prod

import gmpy2
import pytest
import sympy

from sympy_helfgott import _kernel
from sympy_helfgott._backends.native.forms import digits


def left(forms, count, wheel=(), stamped=0, bound=1, screens=False):
    slopes, firsts = ([digits(n) for n in column] for column in zip(*forms, strict=True))
    block = _kernel.load().FormBlock(slopes, firsts, count, wheel, stamped, bound)
    middle = block.rows() // 2
    block.sieve(middle, block.rows(), screens, False, False)
    block.sieve(0, middle, screens, False, False)
    return memoryview(block.terms(0, block.found(), 0, 1)).cast("Q").tolist()


def test_the_sieve_leaves_exactly_the_terms_with_no_small_factor(instruction_set):
    rng = random.Random(1)
    survivors = 0
    for _ in range(80):
        bound, count = rng.choice([13, 50, 700, 6000]), rng.choice([1, 64, 2049, 5000])
        wheel = [2, *rng.sample([3, 5, 7, 11, 13], rng.randint(0, 3))]
        slopes = [
            rng.choice([1, 2, 6, 17 * 19 * 601, 2**29, 3**70]) for _ in range(rng.randint(1, 3))
        ]
        forms = [(m, (bound + rng.getrandbits(rng.choice([9, 58, 200]))) * 6 + 5) for m in slopes]
        small = gmpy2.primorial(bound)
        expected = [
            t for t in range(count) if all(gmpy2.gcd(m * t + c, small) == 1 for m, c in forms)
        ]
        assert left(forms, count, wheel, rng.choice([0, 40, 900]), bound) == expected
        survivors += len(expected)
    assert survivors > 1500


def test_a_row_of_several_segments_and_primes_on_both_sides_of_them(instruction_set):
    a, count, bound = 10**14, 2**22 + 77, 2**20 + 2**16
    flags = bytearray([1]) * count
    for p in sympy.Sieve().primerange(bound):
        for first in -a % p, -(a + 2) % p:
            flags[first::p] = bytes(len(range(first, count, p)))
    expected = list(compress(range(count), flags))
    assert left([(1, a), (1, a + 2)], count, [2], 99, bound) == expected


def test_the_largest_wheel_and_the_most_terms(instruction_set):
    # These leave one residue modulo each prime of the wheel, so there is one row.
    wheel = list(sympy.primerange(38))
    size, start = prod(wheel), 10**30 + 1
    forms = [
        (1, start + sympy.ntheory.modular.crt(wheel, [i % (p - 1) + 1 for p in wheel])[0])
        for i in range(36)
    ]
    forms = [(1, int(c)) for _, c in forms]
    row = range(-start % size, 2**56, size)
    small = prod(sympy.primerange(38, 62))
    expected = [t for t in row if all(gcd(t + c, small) == 1 for _, c in forms)]
    assert left(forms, 2**56, wheel, 45, 61) == expected != []


@pytest.mark.parametrize("bits", [12, *range(54, 250, 29), *range(57, 250, 29), 605])
def test_the_screen_is_fermats_test(instruction_set, bits):
    rng = random.Random(bits)
    slope = rng.getrandbits(bits - 11) * 2 + 1
    # All digits full, all empty, and values of very different lengths in one vector.
    for m, c in (1, 2**bits - 500), (1, 2 ** (bits - 1)), (slope, 3), (2 * slope, 341):
        values = [m * t + c for t in range(500)]
        expected = [t for t, n in enumerate(values) if n % 2 == 0 or gmpy2.powmod(2, n - 1, n) == 1]
        assert left([(m, c)], 500, screens=True) == expected


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([(1, 7)], 9, [2], 0, 7), "not above the bound"),
        (([(1, 99)], 9, [3], 0, 7), "2 belongs"),
        (([(1, 99)], 9, [2, 2], 0, 7), "distinct sieving primes"),
        (([(1, 99)], 9, [2, 9], 0, 11), "distinct sieving primes"),
        (([(1, 99)], 9, list(sympy.primerange(50)), 0, 50), "at most 2\\^48"),
        (([(1, 99)], 2**26, [2], 0, 7), "at most 2\\^24 terms"),
        (([(1, 99)], 0, [2], 0, 7), "1 to 2\\^56"),
        (([(1, 2**30)], 9, [2], 0, 2**25 + 1), "up to 2\\^25"),
        (([(0, 99)], 9, [2], 0, 7), "bad digits"),
    ],
)
def test_its_conditions_are_checked(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        left(*arguments)
