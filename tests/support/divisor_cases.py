"""Windows that are hard on a Diophantine stage, and the brute force that judges it."""

import random
from math import gcd, isqrt

from sympy import integer_nthroot, isprime, nextprime, prevprime


def brute_force(a, b, low, high):
    """Return the set of (n, m) with a <= n < b, low <= m < high and m | n."""
    return {(n, m) for m in range(low, high) if -a % m < b - a for n in range(a + -a % m, b, m)}


def least_bound(b):
    """Return the least classical bound that a helfgott block ending at b may have."""
    return max(64, int(integer_nthroot(2 * b - 1, 3)[0]) + 1)


def windows():
    """Yield (a, b, bound) with 64 <= bound < isqrt(b - 1), bound**3 >= 2b and b <= 2a.

    The sequence is the same on every run. No window lies above 10^12, so that brute force is quick.
    """
    for a, b, bound in (*_random(), *_near_fractions(), *_planted(), *_twins()):
        bound = max(bound, least_bound(b))
        if b <= 2 * a and bound < isqrt(b - 1):
            yield a, b, bound


def _at_both_ends(n, width, bound=0):
    yield n, n + width, bound
    yield n + 1 - width, n + 1, bound


def _random():
    """Widths from 1 to far above the cube root, and bounds on either side of the width."""
    rng = random.Random(1)
    for _ in range(200):
        a = int(10 ** rng.uniform(4, 10.5))
        width = max(1, int(a ** (1 / 3) * 10 ** rng.uniform(-2.5, 1)))
        yield a, a + width, int(least_bound(a + width) * rng.choice([1, 1, 1.5, 4, 10]))
    yield 5000, 10000, 0
    yield 10**12 - 10**4, 10**12 + 10**4, 25000


def _near_fractions():
    """n = mk with k/m, the slope of the hyperbola at m, on or beside a small fraction p/q.

    There the continued fraction stops early and long runs of points lie on one line.
    """
    rng = random.Random(2)
    for q in (1, 2, 3, 5, 7):
        for p in (q, q + 1, 2 * q + 1, 5 * q + 1, 30 * q - 1):
            if gcd(p, q) == 1:
                for nudge in (-1, 0, 1):
                    t = rng.randrange(2000, 30000) // isqrt(p * q)
                    n = q * t * (p * t + nudge)
                    yield from _at_both_ends(n, rng.choice([1, 30, least_bound(n), 3000]))


def _planted():
    """p², p³ and pq, for the primes p on either side of the bound."""
    for bound in (64, 100, 211, 1008, 2500):
        below, above = prevprime(bound + 1), nextprime(bound)
        for p in (below, above):
            # The largest cofactor that keeps bound³ >= 2b, then a small one.
            for room in (bound**3 // 2 - bound, 6 * p * nextprime(p)):
                for n in (
                    p * p * (room // (p * p)),
                    p * nextprime(p) * (room // (p * nextprime(p))),
                    p * prevprime(room // p),
                ):
                    yield from _at_both_ends(n, bound // 2, bound)
            # The bound must exceed the cube root, so it rises a little above p here.
            yield from _at_both_ends(p**3, bound // 2)
        yield from _at_both_ends(above**2, 10, bound)
        yield from _at_both_ends(above * nextprime(above), 10, bound)


def _twins():
    """p² and p(p + 2), whose factors come at the very end of the search."""
    for p in (100, 1000, 10**4, 10**5):
        while not (isprime(p) and isprime(p + 2)):
            p += 1
        for n in (p * p, p * (p + 2)):
            for width in (1, least_bound(n), 4 * p + 5 if p < 2000 else 100):
                yield from _at_both_ends(n, width)
