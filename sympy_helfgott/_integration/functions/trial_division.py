"""The first step of sympy's ``factorint``, by gcds. What it leaves is the key of sympy's cache.

sympy divides by the pairs 6k ± 1 up to 2^15, and gives up after 300 pairs in a row that fail.
"""

from functools import cache
from math import prod

from gmpy2 import gcd, mpz, remove

from ...paper._classical import flagged, simple_siev

_LAST_DIVISOR = 2**15 - 1
_FAILED_PAIRS = 300
_PRIMES_PER_GCD = 64

FINISHES_BELOW = 2**21  # since it reaches at least 1801


def after_trial_division(n: int) -> tuple[dict[int, int], int, bool]:
    """The small factors in order, the rest, and whether the rest is known to be 1 or a prime."""
    found: dict[int, int] = {}
    rest, reach = mpz(n), 6 * _FAILED_PAIRS + 1
    for primes, product in _groups():
        if primes[0] > reach or primes[0] ** 2 > rest:
            break
        common = int(gcd(rest, product))
        for p in primes:
            if common == 1 or p > reach:
                break
            if common % p == 0:
                common //= p
                rest, found[p] = remove(rest, p)
                reach = 6 * ((p + 1) // 6 + _FAILED_PAIRS) + 1
    untried = min(reach, _LAST_DIVISOR) + 4
    return found, int(rest), rest < untried**2


@cache
def _groups() -> list[tuple[list[int], mpz]]:
    primes = list(flagged(simple_siev(_LAST_DIVISOR), 0))
    groups = [primes[i : i + _PRIMES_PER_GCD] for i in range(0, len(primes), _PRIMES_PER_GCD)]
    return [(group, mpz(prod(group))) for group in groups]
