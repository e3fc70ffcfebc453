"""Algorithms 2 and 3: the sieve of Eratosthenes, plain and segmented."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache
from io import BytesIO
from itertools import accumulate, islice
from math import isqrt
from typing import SupportsFloat, SupportsIndex

from . import _checks

# The primes up to here, which nearly every call needs, are kept from one call to the next.
_KEPT = 2**20
_ONE_TO_NEWLINE = bytes.maketrans(b"\1", b"\n")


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
    strike(S, n, list(flagged(simple_siev(M), 0)))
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
    primes = _primes_below(min(2 ** M.bit_length(), _KEPT))
    yield primes[: bisect_right(primes, M)]
    # The paper has Δ′ = √M. A constant factor more spreads the cost of starting a segment.
    length = max(16 * isqrt(M), _KEPT)
    for start in range(_KEPT, M + 1, length):
        end = min(start + length - 1, M)
        yield list(flagged(simple_seg_siev(start, end - start, isqrt(end)), start))


@cache
def _primes_below(power_of_two: int) -> list[int]:
    return list(flagged(simple_siev(power_of_two - 1), 0))


def unsieved(n: int, delta: int) -> bytearray:
    """Return flags for [n, n + Δ] with only 0 and 1 struck."""
    S = bytearray([1]) * (delta + 1)
    for j in range(min(2 - n, delta + 1)):
        S[j] = 0
    return S


def strike(S: bytearray, n: int, primes: list[int]) -> None:
    """Clear ``S[j]`` where n + j is a proper multiple of one of the ascending ``primes``."""
    length, last = len(S), n + len(S) - 1
    sparse = bisect_left(primes, length // 4)  # a slice pays only for more than a few multiples
    for p in primes[:sparse]:
        j = -n % p
        S[j::p] = bytearray((length - 1 - j) // p + 1)
    for p in primes[sparse:]:
        j = last % p  # counted from the end
        while j < length:
            S[~j] = 0
            j += p
    # Putting back the primes themselves is quicker than starting each at max(p⌈n/p⌉, 2p).
    for p in primes[bisect_left(primes, n) : bisect_right(primes, last)]:
        S[p - n] = 1


def flagged(S: bytearray, n: int) -> Iterator[int]:
    """Yield each n + j with ``S[j]`` = 1."""
    # Read as text in which a 1 ends a line, the lengths of the lines are the gaps. This takes half
    # the time of itertools.compress, which makes an int for every j.
    lines = BytesIO(S.rstrip(b"\0").translate(_ONE_TO_NEWLINE))
    return islice(accumulate(map(len, lines), initial=n - 1), 1, None)
