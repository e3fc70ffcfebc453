"""Algorithm 5: the traditional segmented sieve for factorization.

While it is being built, F_j is a dict from p to its exponent, filled in ascending order of p.
"""

from collections.abc import Iterator
from math import isqrt
from typing import SupportsFloat, SupportsIndex

from . import _checks
from ._classical import prime_segments

Factors = list[tuple[int, int]]


def sub_seg_siev_fac(
    n: SupportsIndex, delta: SupportsIndex, M: SupportsFloat
) -> tuple[list[Factors], list[int]]:
    """Find the prime factors up to M in [n, n + Δ] (SubSegSievFac, Algorithm 5).

    Parameters
    ----------
    n : int
        At least 1.
    delta : int
        At least 0.
    M : int, fraction or float
        At least 0.

    Returns
    -------
    F : list of list of (int, int)
        ``F[j]`` holds (p, e) for each prime p ≤ M with p^e ∥ n + j, in ascending order.
    Pi : list of int
        ``Pi[j]`` is the product of those p^e.

    Examples
    --------
    >>> sub_seg_siev_fac(20, 2, 5)
    ([[(2, 2), (5, 1)], [(3, 1)], [(2, 1)]], [20, 3, 2])
    """
    n, delta = _checks.integer("n", n, 1), _checks.integer("delta", delta, 0)
    F, Pi = small_factors(n, delta, min(_checks.bound("M", M, 0), n + delta))
    return as_pairs(F), Pi


def seg_siev_fac(n: SupportsIndex, delta: SupportsIndex) -> list[Factors]:
    """Factor every integer in [n, n + Δ] by the traditional sieve (SegSievFac, Algorithm 5).

    Parameters
    ----------
    n : int
        At least 1.
    delta : int
        At least 0.

    Returns
    -------
    list of list of (int, int)
        ``F[j]`` holds (p, e) for each prime p with p^e ∥ n + j, in ascending order.

    Examples
    --------
    >>> seg_siev_fac(20, 2)
    [[(2, 2), (5, 1)], [(3, 1), (7, 1)], [(2, 1), (11, 1)]]
    """
    n, delta = _checks.integer("n", n, 1), _checks.integer("delta", delta, 0)
    F, Pi = small_factors(n, delta, isqrt(n + delta))
    append_last_factor(F, Pi, n)
    return as_pairs(F)


def small_factors(n: int, delta: int, M: int) -> tuple[list[dict[int, int]], list[int]]:
    """The body of SubSegSievFac."""
    F, Pi = unfactored(delta)
    for primes in prime_segments(M):
        append_primes(F, Pi, n, primes)
    return F, Pi


def unfactored(delta: int) -> tuple[list[dict[int, int]], list[int]]:
    """Return F_j = ∅ and Π_j = 1 for 0 ≤ j ≤ Δ."""
    return [{} for _ in range(delta + 1)], [1] * (delta + 1)


def prime_powers(n: int, delta: int, primes: list[int]) -> Iterator[tuple[int, int, range]]:
    """Yield p, k and the j with p^k | n + j, for each p^k with a multiple in [n, n + Δ]."""
    minus_n = -n
    for p in [p for p in primes if minus_n % p <= delta]:
        k, d = 1, p
        while (first := minus_n % d) <= delta:
            yield p, k, range(first, delta + 1, d)
            k, d = k + 1, p * d


def append_primes(F: list[dict[int, int]], Pi: list[int], n: int, primes: list[int]) -> None:
    """Enter the ``primes`` in F and Π wherever they divide n + j."""
    for p, k, positions in prime_powers(n, len(F) - 1, primes):
        for j in positions:
            F[j][p] = k
            Pi[j] *= p


def append_last_factor(F: list[dict[int, int]], Pi: list[int], n: int) -> None:
    """Enter (n + j)/Π_j as a prime, unless it is 1."""
    for number, factors, product in zip(range(n, n + len(F)), F, Pi, strict=True):
        if product != number:
            factors[number // product] = 1


def as_pairs(F: list[dict[int, int]]) -> list[Factors]:
    return [list(factors.items()) for factors in F]
