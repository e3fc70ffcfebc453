"""A quick proof that a number is no perfect power, which nearly every number admits.

Modulo a prime q ≡ 1 (mod k), only one residue in k is a k-th power. GMP's own test takes several
times as long, as it tries to extract each root.
"""

from functools import cache, lru_cache
from itertools import count
from math import isqrt, prod

Test = tuple[int, set[int]]  # a modulus, and the k-th powers modulo it

_ODDS = 2**24  # against a number that passes all the tests for one k by chance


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
    return tests


def _powers(k: int, q: int) -> set[int]:
    """Zero, and the (q − 1)/k units that are k-th powers modulo the prime q."""
    found: set[int] = set()
    powers = (pow(x, k, q) for x in range(q))
    while len(found) <= (q - 1) // k:
        found.add(next(powers))
    return found


def _is_prime(n: int) -> bool:
    return all(n % d for d in range(2, isqrt(n) + 1))
