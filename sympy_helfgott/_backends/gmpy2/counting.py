"""π(x), M(x) and L(x) on Python's integers, in the plainest ways that beat a sieve."""

from array import array
from collections.abc import Iterator
from itertools import accumulate, compress
from math import isqrt, log, sqrt
from operator import mul

from ...paper._classical import simple_siev
from ..contract.block import Kind, Tick
from ..contract.counting import Count, Counter, halvings
from ..contract.thread_pool import ThreadPool

_NEGATED = bytes.maketrans(b"\1\xff", b"\xff\1")
_CALL_SECONDS = 2e-5
_OWN_BYTES = 2**14


class PlainCounter(Counter):
    limit = 2**63  # so that every count fits an array

    def bounds(self, kind: Kind, x: int) -> Iterator[int]:
        best = isqrt(x) if kind == "primes" else min(int(0.7 * x ** (2 / 3)), 2**31 - 1)
        return halvings(best, isqrt(x))

    def price(self, kind: Kind, x: int, bound: int, threads: int, max_memory: int) -> Count:
        if kind == "primes":
            seconds, memory = 1.3e-7 * x**0.75 / log(x + 3) + 2e-7 * bound, 11 * bound
        else:
            seconds, memory = 1.0e-7 * bound + 1.0e-7 * x / sqrt(bound + 1), 7 * bound
        return Count(kind, x, bound, 1, bound, _CALL_SECONDS + seconds, _OWN_BYTES + memory)

    def run(self, count: Count, pool: ThreadPool) -> int:
        if count.kind == "primes":
            return _count_primes(count.x, pool.tick)
        return _sum_signs(count.x, count.bound, count.kind == "mobius", pool.tick)

    def primepi(self, x: int) -> int:
        return _count_primes(x, lambda share: None)


def _count_primes(x: int, tick: Tick) -> int:
    """Legendre's sieve, on the quotients of x alone.

    Let S(v) count the numbers in [2, v] that are prime or have no prime factor below p. Sieving by
    p takes S(v/p) − S(p − 1) from each S(v) with v ≥ p². At the end S(x) is π(x).
    """
    if x < 2:
        return 0
    root = isqrt(x)
    # Index i stands for the odd number k = 2i + 1. `rough` says that no prime so far divides k.
    rough = bytearray([1]) * ((root + 1) // 2)
    large = array("q", ((x // k + 1) // 2 for k in range(1, root + 1, 2)))  # S(x/k)
    small, listed = array("I"), 0  # for p <= v <= root, S(v) is small[(v − 1) // 2] + listed
    for below, p in enumerate(compress(range(3, root + 1, 2), memoryview(rough)[1:]), 1):
        if not small:
            small.extend(accumulate(rough))
            listed = below - 1
        v, turn, shift = x // p, root // p, below - listed
        for k in compress(range(1, min(root, v // p) + 1, 2), rough):
            if k <= turn:
                large[k >> 1] -= large[k * p >> 1] - below
            else:
                large[k >> 1] -= small[(v // k - 1) >> 1] - shift
        if p * p <= root:
            rough[p >> 1 :: p] = bytes(len(range(p >> 1, len(rough), p)))
            del small[:]
        else:  # it has no other multiple left, so `small` stays as it is
            rough[p >> 1] = 0
        tick(log(p) / log(root + 1))
    return large[0]


def _sum_signs(x: int, u: int, mobius: bool, tick: Tick) -> int:
    """The sum of `_kernel/counting/sign_sum.cpp`, with k and n odd and a table of all of [1, u]."""
    if x < 2:
        return x
    f = memoryview(_signs(u, mobius)).cast("b")
    F = array("i" if u < 2**31 else "q", accumulate(f))
    total, last = 0, x // (u + 1)
    mu = memoryview(_signs(last, True)).cast("b")
    for k in compress(range(1, last + 1, 2), mu[1::2]):
        v = x // k
        turn = isqrt(v // 2)
        top = v // (turn + 1)
        whole = int(v == 1) if mobius else isqrt(v) - isqrt(v // 2)
        one_by_one = sum(F[v // n] for n in range((v // (u + 1) + 1) | 1, top + 1, 2))
        odd_counts = ((v + m) // (2 * m) for m in range(1, turn + 1))
        by_value = sum(map(mul, f[1:], odd_counts)) - F[turn] * ((top + 1) // 2)
        total += mu[k] * (whole - one_by_one - by_value)
        tick(sqrt(k / last))
    return total


def _signs(u: int, mobius: bool) -> bytearray:
    """μ or λ on [0, u], as signed bytes."""
    signs = bytearray([1]) * (u + 1)
    signs[0] = 0
    for p in compress(range(u + 1), simple_siev(u)):
        power = p
        while power <= u:
            if mobius and power > p:
                signs[power::power] = bytes(u // power)
                break
            signs[power::power] = signs[power::power].translate(_NEGATED)
            power *= p
    return signs
