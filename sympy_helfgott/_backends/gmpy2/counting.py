"""π(x), M(x) and L(x) on Python's integers, in the plainest ways that beat a sieve."""

from array import array
from bisect import bisect
from collections.abc import Iterable, Iterator
from itertools import accumulate, compress
from math import isqrt, log, sqrt
from operator import mul

from ...paper._classical import simple_siev
from ..contract.block import Kind, Tick
from ..contract.counting import Count, Counter, halvings
from ..contract.thread_pool import ThreadPool

_NEGATED = bytes.maketrans(b"\1\xff", b"\xff\1")
_CALL = 5e4  # nanoseconds, as are the other times
_OWN_BYTES = 2**14


class PlainCounter(Counter):
    def bounds(self, kind: Kind, x: int) -> Iterator[int]:
        if kind == "primes":  # here it is a higher bound that saves memory
            best = _best_y(x)
            return (best << more for more in range(12) if best << more <= isqrt(x))
        return halvings(int(0.7 * x ** (2 / 3)), isqrt(x))

    def price(self, kind: Kind, x: int, bound: int, threads: int, max_memory: int) -> Count:
        if kind == "primes":
            top, ln = x / (bound + 1), log(bound + 3)
            time = top * (10 + 3 * sqrt(bound) / ln) + 400 * bound
            time += 7000 * sqrt(x * bound) / ln**3
            memory = 0.7 * top + 3 * sqrt(x) + 4 * bound
        else:
            time = 130 * (bound + x / sqrt(bound + 1))
            memory = (7 if bound < 2**31 else 11) * bound
        return Count(kind, x, bound, 1, bound, (_CALL + time) * 1e-9, _OWN_BYTES + int(memory))

    def run(self, count: Count, pool: ThreadPool) -> int:
        if count.kind == "primes":
            return _count_primes(count.x, count.bound, pool.tick)
        return _sum_signs(count.x, count.bound, count.kind == "mobius", pool.tick)

    def primepi(self, x: int) -> int:
        return _count_primes(x, _best_y(x), lambda share: None)


def _best_y(x: int) -> int:
    return min(isqrt(x), int(1.4 * x**0.36))


def _count_primes(x: int, y: int, tick: Tick) -> int:
    """The sum of `_kernel/counting/prime_count.cpp`, with one sieve of the odd numbers to x/y."""
    if x < 9:
        return bisect((2, 3, 5, 7), x)
    root, top = isqrt(x), x // (y + 1)
    primes = array("I", compress(range(root + 1), simple_siev(root)))
    a, struck = bisect(primes, y), max(1, bisect(primes, isqrt(top)))
    sieve = bytearray([1]) * ((top + 1) // 2)
    flags = _signs(y, True)  # μ, but 0 at the multiples of each prime that has had its turn
    flags[::2] = bytes(y // 2 + 1)
    mu = memoryview(flags).cast("b")
    total = a - 1 + sum(mu[m] * ((x // m + 1) // 2) for m in range(1, y + 1, 2))
    for i in range(1, a):
        p = primes[i]
        v = x // p
        if p * p <= y:
            flags[p::p] = bytes(y // p)
            signs = mu[y : y // p : -1]
            leaves = _survivors(sieve, v, compress(range(y, 0, -1), signs))
            total -= sum(map(mul, filter(None, signs), leaves))
        else:
            easy, trivial = bisect(primes, v // p // p, i + 1, a), bisect(primes, v // p, i + 1, a)
            total += sum(_survivors(sieve, v, reversed(primes[i + 1 : easy])))
            total += sum(bisect(primes, v // q) for q in primes[easy:trivial])
            total += a - trivial - (trivial - easy) * (i - 1)
        if i < struck:
            sieve[p // 2 :: p] = bytearray(len(range(p // 2, len(sieve), p)))
        tick(log(i) / log(a))
    # What survives now is 1 and the primes that were not struck.
    total -= sum(_survivors(sieve, x, reversed(primes[a:]))) + (len(primes) - a) * (struck - 1)
    return total + sum(range(a, len(primes)))


def _survivors(sieve: bytearray, v: int, divisors: Iterable[int]) -> Iterator[int]:
    """For each of these falling divisors d, how many numbers up to v/d the sieve has left."""
    count = start = 0
    for d in divisors:
        end = (v // d + 1) // 2
        count += sieve.count(1, start, end)
        start = end
        yield count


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
