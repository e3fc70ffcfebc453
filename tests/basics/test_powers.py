"""The filter for perfect powers, against sympy's test."""

import random

import gmpy2
import pytest
import sympy

from sympy_helfgott import factorint_interval
from sympy_helfgott._basics.powers import may_be_power, possible_powers

SMALL_PRIMES = gmpy2.primorial(2**15)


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


def without_primes_up_to(limit, n):
    for p in sympy.primerange(limit + 1):
        n = int(gmpy2.remove(n, p)[0])
    return n


# The last three steps share a prime with the sieve, and with some of the roots.
@pytest.mark.parametrize("step", [1, -1, 6, -35, 101, -(101**2), 211 * 3])
@pytest.mark.parametrize("limit", [2, 10, 100])
def test_a_power_among_many_terms_is_found(limit, step):
    rng = random.Random(limit * step)
    for root in 101, 211, 101 * 103, 547, 1201, 32771, 101**2 * 32771, 2**61 - 1:
        for k in 2, 3, int(sympy.nextprime(600 // root.bit_length())):
            n, place = 2 ** rng.randrange(40, 60) * root**k, rng.randrange(300)
            terms = range(n - place * step, n + (300 - place) * step, step)
            rests = [without_primes_up_to(limit, term) for term in terms]
            found = possible_powers(terms, rests, limit)
            powers = {j for j, rest in enumerate(rests) if rest > 1 and gmpy2.is_power(rest)}
            assert place in powers <= set(found)
            squared = {j for j in found if gmpy2.gcd(rests[j], SMALL_PRIMES) > 1}
            assert set(found) <= powers | squared
            assert len(set(found)) == len(found)


@pytest.mark.parametrize("step", [1, -1, 7])
@pytest.mark.parametrize("middle", [10**6, 12 * 1009**5, 2**40 * 53**113, -(3**9) * 10007**47])
def test_limited_factorizations_by_division(middle, step):
    terms, expected = range(middle - 700 * step, middle + 700 * step, step), []
    for n in terms:
        factors = {p: e for p in sympy.primerange(41) if (e := gmpy2.remove(abs(n), p)[1])}
        if (rest := without_primes_up_to(40, abs(n))) > 1:
            root, exponent = (gmpy2.is_power(rest) and sympy.perfect_power(rest)) or (rest, 1)
            factors[root] = exponent
        expected.append([(-1, 1)] * (n < 0) + list(factors.items()))
    found = factorint_interval(terms.start, terms.stop, limit=40, step=step)
    assert [list(factors.items()) for factors in found] == expected
