"""The filter for perfect powers, against sympy's test."""

import random

import sympy

from sympy_helfgott._basics.powers import may_be_power


def test_every_power_passes():
    rng = random.Random(3)
    for k in range(2, 130):
        # Roots with small primes give the residue 0.
        for root in 2, 3, 2 * k + 1, sympy.primorial(60), rng.getrandbits(70):
            assert may_be_power(root**k, k), (root, k)


def test_other_numbers_are_refused():
    rng = random.Random(4)
    for bits in 40, 64, 700:
        numbers = [rng.getrandbits(bits) for _ in range(300)]
        passed = [n for n in numbers if may_be_power(n, bits // 10)]
        assert passed == [n for n in numbers if sympy.perfect_power(n)]


def test_higher_exponents_are_not_tried():
    assert not may_be_power(1009**7, 6)
    assert not may_be_power(1009**2, 1)
