"""Algorithms 2 and 3: the sieve of Eratosthenes, plain and segmented."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import compress
from math import isqrt
from typing import SupportsFloat, SupportsIndex

from . import _checks


def simple_siev(N: SupportsIndex) -> bytearray:
    """Flag the primes up to N (SimpleSiev, Algorithm 2).

    Parameters
    ----------
    N : int
        At least 0.

    Returns
    -------
    bytearray
        ``P[n]`` is 1 if n is prime and 0 if not, for 0 ≤ n ≤ N.

    Examples
    --------
    >>> [n for n, flag in enumerate(simple_siev(13)) if flag]
    [2, 3, 5, 7, 11, 13]
    """
    N = _checks.integer("N", N, 0)
    P = bytearray([0, 1]) * (N // 2 + 1)
    P[:3] = 0, 0, 1
    del P[N + 1 :]
    for m in range(3, isqrt(N) + 1, 2):
        if P[m]:
            P[m * m :: 2 * m] = bytearray((N - m * m) // (2 * m) + 1)
    return P


def simple_seg_siev(n: SupportsIndex, delta: SupportsIndex, M: SupportsFloat) -> bytearray:
    """Sieve [n, n + Δ] by the primes up to M, in space M + Δ (SimpleSegSiev, Algorithm 3).

    Parameters
    ----------
    n, delta : int
        At least 0.
    M : int, fraction or float
        At least 0.

    Returns
    -------
    bytearray
        ``S[j]`` is 0 if n + j is 0, 1 or a multiple of a prime p ≤ M other than p itself, and
        1 otherwise. (The printed contract strikes p too; the printed code rightly does not.)

    Examples
    --------
    >>> [20 + j for j, flag in enumerate(simple_seg_siev(20, 10, 3)) if flag]
    [23, 25, 29]
    """
    n, delta = _checks.integer("n", n, 0), _checks.integer("delta", delta, 0)
    M = min(_checks.bound("M", M, 0), isqrt(n + delta))  # larger primes strike nothing new
    S = unsieved(n, delta)
    strike(S, n, flagged(simple_siev(M), 0))
    return S


def sub_seg_siev(n: SupportsIndex, delta: SupportsIndex, M: SupportsFloat) -> bytearray:
    """Sieve [n, n + Δ] by the primes up to M, in space √M + Δ (SubSegSiev, Algorithm 3).

    Parameters
    ----------
    n, delta : int
        At least 0.
    M : int, fraction or float
        At least 0.

    Returns
    -------
    bytearray
        The same as `simple_seg_siev`.

    Examples
    --------
    >>> [120 + j for j, flag in enumerate(sub_seg_siev(120, 10, 10)) if flag]
    [121, 127]
    """
    n, delta = _checks.integer("n", n, 0), _checks.integer("delta", delta, 0)
    M = min(_checks.bound("M", M, 0), isqrt(n + delta))  # larger primes strike nothing new
    S = unsieved(n, delta)
    for primes in prime_segments(M):
        strike(S, n, primes)
    return S


def seg_siev(n: SupportsIndex, delta: SupportsIndex) -> bytearray:
    """Flag the primes in [n, n + Δ] by the traditional sieve (SegSiev, Algorithm 3).

    Parameters
    ----------
    n, delta : int
        At least 0.

    Returns
    -------
    bytearray
        ``S[j]`` is 1 if n + j is prime and 0 if not, for 0 ≤ j ≤ Δ.

    Examples
    --------
    >>> [120 + j for j, flag in enumerate(seg_siev(120, 11)) if flag]
    [127, 131]
    """
    n, delta = _checks.integer("n", n, 0), _checks.integer("delta", delta, 0)
    return sub_seg_siev(n, delta, isqrt(n + delta))


def prime_segments(M: int) -> Iterator[list[int]]:
    """Yield the primes up to M in order, a segment [M′, M′ + Δ′] at a time.

    This is the outer loop of SubSegSiev and SubSegSievFac. As printed, the first skips the last
    number of each segment and the second runs past M.
    """
    # The paper has Δ′ = √M. A constant factor more spreads the cost of starting a segment.
    length = max(64 * isqrt(M), 2**20)
    yield flagged(simple_siev(min(M, length)), 0)
    for start in range(length + 1, M + 1, length):
        end = min(start + length - 1, M)
        yield flagged(simple_seg_siev(start, end - start, isqrt(end)), start)


def unsieved(n: int, delta: int) -> bytearray:
    """Return flags for [n, n + Δ] with only 0 and 1 struck."""
    S = bytearray([1]) * (delta + 1)
    for j in range(min(2 - n, delta + 1)):
        S[j] = 0
    return S


def strike(S: bytearray, n: int, primes: list[int]) -> None:
    """Clear ``S[j]`` where n + j is a proper multiple of one of the ascending ``primes``."""
    delta, minus_n = len(S) - 1, -n
    few = bisect_left(primes, len(S))  # from here on a prime has one multiple at most
    for p in primes[:few]:
        j = minus_n % p
        S[j::p] = bytearray((delta - j) // p + 1)
    for p in primes[few:]:
        if minus_n % p <= delta:
            S[minus_n % p] = 0
    # Putting back the primes themselves is quicker than starting each at max(p⌈n/p⌉, 2p).
    for p in primes[bisect_left(primes, n) : bisect_left(primes, n + len(S))]:
        S[p - n] = 1


def flagged(P: bytearray, n: int) -> list[int]:
    """List the primes n + j that ``P[j]`` flags."""
    two = [2] if n <= 2 < n + len(P) else []
    return two + list(compress(range(n | 1, n + len(P), 2), P[1 - n % 2 :: 2]))
