"""Smooth numbers for a small bound, at a cost that follows their number and not the width.

The primes are dealt into two hands. Each smooth number is one product from each hand, and those
that fall in an interval are found by bisection.
"""

from bisect import bisect_left
from collections.abc import Iterator
from math import exp, inf, isqrt, lgamma, log

from ..request.bounds import count_terms
from ..request.request import Request
from .progress import Progress

_HIGHEST_BOUND = 128  # above this a hand has too many products wherever a sieve is slow
_PRODUCT_SECONDS = 2e-6  # to make a product of one hand, and to bisect with it
_RESULT_SECONDS = 3e-7
_BATCH = 4  # results at a time, for each product of a hand
_INT_BYTES = 48  # besides its digits


def primes_to(bound: int) -> Iterator[int]:
    """By trial division, for a small bound or the first few."""
    return (n for n in range(2, bound + 1) if all(n % d for d in range(2, isqrt(n) + 1)))


def log_seconds(request: Request, bound: int) -> float:
    """The logarithm of the estimated time, which is infinite if the memory does not suffice."""
    if bound > _HIGHEST_BOUND:
        return inf
    assert request.b is not None
    primes = list(primes_to(bound))
    hand = _log_count(primes[::2], request.b)
    size = (_BATCH + 4) * (_INT_BYTES + request.b.bit_length() // 7)
    if hand + log(size) > log(request.settings.max_memory):
        return inf
    # The count grows about as the power len(primes) of ln b.
    share = log(request.b - request.a) - log(request.b) + log((1 + len(primes)) / log(request.b))
    results = _log_count(primes, request.b) + min(share, 0)
    return log(_PRODUCT_SECONDS * exp(hand) + _RESULT_SECONDS * exp(min(results, 700)))


def _log_count(primes: list[int], b: int) -> float:
    """Estimate the products below b by the volume of the simplex that their exponents fill."""
    logs = [log(p) for p in primes]
    return len(logs) * log(log(b) + sum(logs) / 2) - lgamma(len(logs) + 1) - sum(map(log, logs))


def batches(request: Request, bound: int, progress: Progress) -> Iterator[list[int]]:
    assert request.b is not None
    primes, a, step = list(primes_to(bound)), request.a, request.step
    more, fewer = _products(primes[::2], request.b), _products(primes[1::2], request.b)
    waiting = [(a, request.b)]
    while waiting:
        lo, hi = waiting.pop()
        starts = [bisect_left(more, -(-lo // u)) for u in fewer]
        ends = [bisect_left(more, -(-hi // u)) for u in fewer]
        if sum(ends) - sum(starts) > _BATCH * len(more):
            halves = [((lo + hi) // 2, hi), (lo, (lo + hi) // 2)]
            waiting += reversed(halves) if request.descending else halves
            continue
        found = (u * v for u, i, j in zip(fewer, starts, ends, strict=True) for v in more[i:j])
        yield sorted((n for n in found if (n - a) % step == 0), reverse=request.descending)
        progress.finish(count_terms(a, hi, step) - count_terms(a, lo, step))


def _products(primes: list[int], b: int) -> list[int]:
    """All products of powers of the primes below b, ascending."""
    products = [1]
    for p in primes:
        layer = products
        while layer := [n * p for n in layer if n * p < b]:
            products += layer
    return sorted(products)
