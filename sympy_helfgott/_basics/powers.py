"""A quick proof that a number is no perfect power, which nearly every number admits.

Modulo a prime q ≡ 1 (mod k), only one residue in k is a k-th power. GMP's own test takes several
times as long, as it tries to extract each root.
"""

from bisect import bisect_right
from functools import cache, lru_cache
from itertools import compress, count
from math import gcd, isqrt, log2, prod

Test = tuple[int, set[int]]  # a modulus, and the k-th powers modulo it

_ODDS = 2**24  # against a number that passes all the tests for one k by chance
_MERGED_BELOW = 2**11  # the first tests of a small k pass too often, so they are made one
_SIEVE_END = 2**15  # the square of a prime is then one digit of an int, and quick to divide by
_BITS_PER_INTEGER = 256  # of all the numbers together, for each integer that the sieve reaches


def possible_powers(terms: range, rests: list[int], limit: int) -> list[int]:
    """The indices of the rests that may be perfect powers, and of all that are.

    Each rest is its positive term without the primes up to ``limit >= 1``. A further prime that
    divides it exactly once shows that it is no power. If none up to a bound divides it, a root
    exceeds that bound, which leaves fewer exponents to try.
    """
    width, bits = len(rests), max(terms[0], terms[-1]).bit_length()
    bound = max(limit, min(width * bits // _BITS_PER_INTEGER, _SIEVE_END))
    rough, with_square = bytearray(b"\1") * width, set[int]()
    primes = _primes_below(1 << bound.bit_length()) if bound > limit else []
    before_start, step = -terms.start, terms.step
    for p in primes[bisect_right(primes, limit) : bisect_right(primes, bound)]:
        square = p * p
        first = before_start % square
        if step != 1:
            if gcd(step, p) > 1:  # p divides all the terms or none
                if first % p:
                    continue
                bound = p - 1
                break
            first = first * pow(step, -1, square) % square
        if first < width:
            with_square.update(range(first, width, square))
        if (first := first % p) < width:
            rough[first::p] = bytes((width - 1 - first) // p + 1)
    greatest = int(bits / log2(bound + 1)) + 1  # one more, for the rounding
    left = compress(range(width), rough)
    passed = [j for j in left if rests[j] > 1 and may_be_power(rests[j], greatest)]
    return [*passed, *with_square]


def may_be_power(n: int, greatest_exponent: int) -> bool:
    """False only if n is no k-th power for any k from 2 to the greatest exponent."""
    modulus, tests = _tests_up_to(greatest_exponent)
    reduced = n % modulus
    for first, first_powers, others in tests:
        if reduced % first in first_powers:
            for q, powers in others:
                if n % q not in powers:
                    break
            else:
                return True
    return False


@lru_cache(maxsize=256)
def _tests_up_to(greatest: int) -> tuple[int, list[tuple[int, set[int], list[Test]]]]:
    """The product of the first moduli, and each prime exponent's first test and the others."""
    tests = [_tests(k) for k in range(2, greatest + 1) if _is_prime(k)]
    return prod(each[0][0] for each in tests), [(*each[0], each[1:]) for each in tests]


@cache
def _tests(k: int) -> list[Test]:
    moduli = filter(_is_prime, count(2 * k + 1, 2 * k))
    tests: list[Test] = []
    while k ** len(tests) < _ODDS:
        q = next(moduli)
        tests.append((q, _powers(k, q)))
    while len(tests) > 1 and tests[0][0] * tests[1][0] < _MERGED_BELOW:
        (m, of_m), (q, of_q) = tests[:2]
        tests[:2] = [(m * q, {x for r in of_m for x in range(r, m * q, m) if x % q in of_q})]
    return tests


def _powers(k: int, q: int) -> set[int]:
    """Zero, and the (q − 1)/k units that are k-th powers modulo the prime q."""
    found: set[int] = set()
    powers = (pow(x, k, q) for x in range(q))
    while len(found) <= (q - 1) // k:
        found.add(next(powers))
    return found


@cache
def _primes_below(end: int) -> list[int]:
    flags = bytearray(2) + b"\1" * (end - 2)
    for p in range(2, isqrt(end) + 1):
        if flags[p]:
            flags[p * p :: p] = bytes(len(range(p * p, end, p)))
    return list(compress(range(end), flags))


def _is_prime(n: int) -> bool:
    return all(n % d for d in range(2, isqrt(n) + 1))
