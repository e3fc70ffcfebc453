"""Algorithms 1 and 6: the improved sieves, for primes and for factorization.

Arrays start at n₀ = n − Δ. The paper leaves n₀ undefined, and in places indexes from n instead.
"""

from math import isqrt
from typing import SupportsFloat, SupportsIndex

from . import _checks
from ._classical import sub_seg_siev
from ._diophantine import Hits, large_divisors
from ._factoring import Factors, append_last_factor, as_pairs, small_factors


def new_seg_siev(n: SupportsIndex, delta: SupportsIndex, K: SupportsFloat) -> bytearray:
    """Flag the primes in [n − Δ, n + Δ] (NewSegSiev, Algorithm 1).

    Parameters
    ----------
    n, delta : int
        With n^(1/3) ≤ Δ < n.
    K : int, fraction or float
        At least 5/2. The primes up to KΔ are sieved in the traditional way.

    Returns
    -------
    bytearray
        ``S[j]`` is 1 if n − Δ + j is prime and 0 if not, for 0 ≤ j ≤ 2Δ.

    Examples
    --------
    >>> [990 + j for j, flag in enumerate(new_seg_siev(1000, 10, 2.5)) if flag]
    [991, 997, 1009]
    """
    n, delta, K_delta = _checks.main_arguments(n, delta, K)
    n0 = n - delta
    S = sub_seg_siev(n0, 2 * delta, K_delta)
    for _, hits in large_divisors(n, delta, K_delta + 1, n0, n + delta):
        strike_hits(S, n0, hits)
    return S


def new_seg_siev_fac(n: SupportsIndex, delta: SupportsIndex, K: SupportsFloat) -> list[Factors]:
    """Factor every integer in [n − Δ, n + Δ] (NewSegSievFac, Algorithm 6).

    Parameters
    ----------
    n, delta : int
        With n^(1/3) ≤ Δ < n.
    K : int, fraction or float
        At least 5/2. The primes up to KΔ are sieved in the traditional way.

    Returns
    -------
    list of list of (int, int)
        ``F[j]`` holds (p, e) for each prime p with p^e ∥ n − Δ + j, in ascending order.

    Examples
    --------
    >>> new_seg_siev_fac(900, 10, 2.5)[9:12]
    [[(29, 1), (31, 1)], [(2, 2), (3, 2), (5, 2)], [(17, 1), (53, 1)]]
    """
    n, delta, K_delta = _checks.main_arguments(n, delta, K)
    n0 = n - delta
    # A prime beyond the square root is left for the final loop, however large K is.
    F, Pi = small_factors(n0, 2 * delta, min(K_delta, isqrt(n + delta)))
    for _, hits in large_divisors(n, delta, K_delta + 1, n0, n + delta):
        append_hits(F, Pi, n0, hits)
    append_last_factor(F, Pi, n0)
    return as_pairs(F)


def strike_hits(S: bytearray, n0: int, hits: Hits) -> None:
    """The innermost lines of NewSegSiev."""
    for multiple, m in hits:
        if multiple > m:
            S[multiple - n0] = 0


def append_hits(F: list[dict[int, int]], Pi: list[int], n0: int, hits: Hits) -> None:
    """The innermost lines of NewSegSievFac."""
    for multiple, m in hits:
        j = multiple - n0
        if e := new_exponent(multiple // Pi[j], m):
            F[j][m] = e
            Pi[j] *= m**e


def new_exponent(rest: int, m: int) -> int:
    """Return the exponent of a hit m in n′/Π, which is 0 unless m is prime.

    The traditional stage went beyond the cube root, so ``rest`` is 1, p, p² or pq. A composite
    divisor of it exceeds the square root, where the search stops.
    """
    if rest % m:
        return 0
    return 1 if rest % (m * m) else 2
