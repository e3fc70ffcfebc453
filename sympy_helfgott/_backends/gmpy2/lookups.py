"""Lookups in Python.

Whatever a question reads is replaced whole and never changed, so threads need no lock.
"""

from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable
from functools import cache, lru_cache
from math import gcd, isqrt, prod
from typing import Any

import gmpy2

from ...paper._classical import flagged, simple_seg_siev
from ..contract import primality
from ..contract.block import Block
from ..contract.lookups import LookupCosts, Review, divisors_of, through_factors
from ..contract.pieces import ArithmeticFunction
from . import sieves
from .splitting import split

_REMEMBERED = 1024  # numbers, about as many as sympy keeps the values of
_KEPT = 48  # misses that a review sees
_SPLITS_AT_ONCE = 2**64
_SEARCHES_AT_ONCE = 2**1024  # Ctrl-C cannot enter GMP, whose search takes longer from here on
_REMEMBERED_FROM = 2**120  # sympy does not test a large prime again once it has met it as a factor
_SCREENED_BITS = 768  # from here on a test costs dozens of gcds
_SMALL_PRODUCT = 614889782588491410  # of the primes below 50


class _Misses:
    def __init__(self, review: Review) -> None:
        self._review, self._due = review, _KEPT
        self._latest: list[int] = []

    def note(self, n: int) -> None:
        latest = self._latest
        latest.append(n)
        if len(latest) >= self._due:
            self._latest = []
            self._due = max(_KEPT, self._review(latest[-_KEPT:], len(latest)))


class _Windows:
    """For each slot, its start and end and what was sieved there."""

    def __init__(self) -> None:
        self._windows: tuple[tuple[int, int, int, Any], ...] = ()
        self._hits: dict[int, int] = {}

    def _keep(self, slot: int, block: Block, values: object) -> None:
        others = [window for window in self._windows if window[0] != slot]
        self._hits[slot] = 0
        self._windows = (*others, (slot, block.a, block.b, values))

    def take_hits(self) -> list[int]:
        hits = self._hits.copy()
        self._hits.update(dict.fromkeys(hits, 0))
        return [hits.get(slot, 0) for slot in range(max(hits, default=-1) + 1)]


class Gmpy2PrimeLookup(_Windows):
    # A byte an integer and four a prime make a table of 40 MiB; a window has 4 MiB.
    costs = LookupCosts(2**25, 2e-8, 2**22, lambda bits: 4e-6 + 3e-7 * bits)

    def __init__(self, review: Review) -> None:
        super().__init__()
        self._note = _Misses(review).note
        self._table = (b"\0\0\1\1", array("I", [2, 3]))

    def is_prime(self, n: object) -> bool | None:
        if type(n) is not int:
            return None
        if not n & 1 or n < 3:
            return n == 2
        if not (n % 3 and n % 5):
            return n < 6
        flags = self._table[0]
        if n < len(flags):
            return flags[n] == 1
        for slot, a, b, window in self._windows:
            if a <= n < b:
                self._hits[slot] += window[n - a]
                return bool(window[n - a])
        if prime := is_probable_prime(n):
            self._note(n)
        return prime

    def next_prime(self, n: object) -> int | None:
        if type(n) is not int or n < 1:
            return None
        flags = self._table[0]
        if n < len(flags) and (p := flags.find(1, n + 1)) > 0:
            return p
        for slot, a, b, window in self._windows:
            if a <= n < b and (offset := int(window.find(1, n + 1 - a))) > 0:
                self._hits[slot] += 1
                return a + offset
        p = next_probable_prime(n)
        self._note(p)
        return p

    def previous_prime(self, n: object) -> int | None:
        if type(n) is not int or n < 3:
            return None
        p = n - 1
        while not self.is_prime(p):
            p -= 1 + (p & 1)
        return p

    def count(self, n: object) -> int | None:
        flags, primes = self._table
        return bisect_right(primes, n) if type(n) is int and 0 < n < len(flags) else None

    def nth(self, index: object) -> int | None:
        primes = self._table[1]
        return primes[index - 1] if type(index) is int and 0 < index <= len(primes) else None

    def between(self, a: int, b: int) -> list[int] | None:
        flags, primes = self._table
        if b > len(flags):
            return None
        return primes[bisect_left(primes, a) : bisect_left(primes, b)].tolist()

    def table_end(self) -> int:
        return len(self._table[0])

    def grow(self, end: int) -> None:
        flags, primes = self._table
        if end > len(flags):
            more = simple_seg_siev(len(flags), end - len(flags) - 1, isqrt(end))
            grown = flags + more, primes + array("I", flagged(more, len(flags)))
            if end > self.table_end():  # another thread may have gone further
                self._table = grown

    def hold(self, slot: int, block: Block) -> None:
        self._keep(slot, block, sieves.prime_flags(block, lambda share: None))


def is_probable_prime(n: int) -> bool:
    """Baillie–PSW, for a number that has not been sieved."""
    if n < _REMEMBERED_FROM:
        return primality.is_prime(n, False)
    return gcd(n, _SMALL_PRODUCT) == 1 and _is_large_prime(n)


@lru_cache(_REMEMBERED)
def _is_large_prime(n: int) -> bool:
    """GMP divides only up to the bit length. A gcd pays up to about a sixteenth of its square."""
    if (bits := n.bit_length()) >= _SCREENED_BITS:
        for bound_bits in 10, min((bits * bits // 32).bit_length(), 22):
            if gmpy2.gcd(n, _primorial_of_power(bound_bits)) != 1:
                return False
    return primality.is_prime(n, False)


@cache
def _primorial_of_power(bits: int) -> gmpy2.mpz:
    return gmpy2.primorial(1 << bits)


def next_probable_prime(n: int) -> int:
    """For ``n >= 2``."""
    if n < _SEARCHES_AT_ONCE and primality.gmp_uses_baillie_psw():
        return int(gmpy2.next_prime(n))
    p = (n + 1) | 1
    while not is_probable_prime(p):
        p += 2
    return p


class Gmpy2FactorLookup(_Windows):
    # A byte an integer makes a table of 16 MiB; a window has about 6 MiB.
    costs = LookupCosts(2**24, 1e-8, 2**14, lambda bits: 6e-5 * 2 ** ((bits - 40) / 9))
    splits_below = _SPLITS_AT_ONCE

    def __init__(self, review: Review) -> None:
        super().__init__()
        self._note = _Misses(review).note
        self._least = array("H", [0])  # at n // 2 for an odd n; 0 for 1 and the primes
        self._recent: deque[int] = deque(maxlen=_REMEMBERED)

    def split(self, n: int) -> dict[int, int]:
        return split(n, False, quiet=True)

    def take_recent(self) -> list[int]:
        recent, self._recent = self._recent, deque(maxlen=_REMEMBERED)
        return list(recent)

    def factors(self, n: object) -> dict[int, int] | None:
        if type(n) is not int or not 0 < n < _SPLITS_AT_ONCE:
            return None
        self._recent.append(n)
        least, twos = self._least, (n & -n).bit_length() - 1
        odd, found = n >> twos, {2: twos} if twos else {}
        if odd >> 1 >= len(least):
            for slot, a, b, window in self._windows:
                if a <= n < b:
                    self._hits[slot] += 1
                    return dict(window[n - a])
            self._note(n)
            return self._split(odd, found)
        while p := least[odd >> 1]:
            found[p] = found.get(p, 0) + 1
            odd //= p
        if odd > 1:
            found[odd] = found.get(odd, 0) + 1
        return found

    def _split(self, odd: int, found: dict[int, int]) -> dict[int, int]:
        """One gcd tells which small primes divide, and most numbers need little more."""
        common = int(gmpy2.gcd(odd, _TRIAL_PRODUCT))
        for p in _TRIAL_PRIMES:
            if p * p > common:
                p = common
            if p > 1 and common % p == 0:
                rest, found[p] = gmpy2.remove(odd, p)
                odd, common = int(rest), common // p
            if common == 1:
                break
        if odd >= _TRIAL_BELOW**2 and not primality.is_prime(odd, False):
            found.update(split(odd, False, quiet=True))
        elif odd > 1:
            found[odd] = 1
        return found

    def primes(self, n: object) -> list[int] | None:
        return None if (found := self.factors(n)) is None else list(found)

    def divisors(self, n: object, ascending: bool, most: int) -> list[int] | None:
        found = self.factors(n)
        if found is None or prod([e + 1 for e in found.values()]) > most:
            return None
        return divisors_of(found, ascending)

    def function(self, function: ArithmeticFunction) -> Callable[[object], int | None]:
        remembered = lru_cache(_REMEMBERED)(through_factors(self, function))
        return lambda n: remembered(n) if type(n) is int else None

    def table_end(self) -> int:
        return 2 * len(self._least)

    def grow(self, end: int) -> None:
        old = self._least
        start, size = len(old), (end + 1) // 2 - len(old)
        more, root = array("H", [0]) * size, isqrt(end) + 1
        for p in reversed(list(flagged(simple_seg_siev(3, root, isqrt(root + 3)), 3))):
            square = p * p // 2 - start  # the odd multiples lie p entries apart
            first = square if square >= 0 else square % p
            more[first::p] = array("H", [p]) * len(range(first, size, p))
        if end > self.table_end():
            self._least = old + more

    def hold(self, slot: int, block: Block) -> None:
        self._keep(slot, block, sieves.factors(block, lambda share: None))


_TRIAL_BELOW = 2**12
_TRIAL_PRIMES = list(flagged(simple_seg_siev(3, _TRIAL_BELOW - 4, isqrt(_TRIAL_BELOW)), 3))
_TRIAL_PRODUCT = gmpy2.primorial(_TRIAL_BELOW)
