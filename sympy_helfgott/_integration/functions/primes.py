"""Questions about primes, on plain ints of any size."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterator

import gmpy2

from ..._api.ranges import primerange_interval
from ..._backends.contract.backend import Backend
from ..._backends.contract.counting import Counter
from ..._backends.contract.lookups import Lookups
from ..._backends.contract.thread_pool import one_thread
from ..._backends.gmpy2.lookups import is_probable_prime, next_probable_prime
from ..._engine.request.options import DEFAULT_MEMORY
from .read_ahead import ReadAhead

_KNOWN_COUNTS = 2**12  # values of π that are kept
_FEW_PRIMES = 32  # are stepped through without a thought
_NEWTON_STEPS = 8  # each takes about the square root of the distance; stepping does any rest
_FIRST_BATCH, _LONGEST_BATCH = 2**8, 2**17  # integers that a range takes from the table at once
_WIDEST_SIEVED = 2**26  # between a known count and a wanted one: 2 MiB of bits
# Ctrl-C cannot enter GMP, which takes some tenths of a second for the primes up to here.
_PRIMORIAL_AT_ONCE = 2**23
_MULTIPLIED_IN_TURN = 2**12  # integers


class Primes:
    def __init__(self, backend: Backend, lookups: Lookups, counter: Counter) -> None:
        ahead = ReadAhead(backend, "primes", lookups.primes)
        self._backend, self.lookup, self._growth = backend, ahead.lookup, ahead.growth
        self._counter = counter
        self._count_times: dict[int, float] = {}  # by the bit length
        self._known = [(1, 0)]  # x and π(x), ascending. Every pair is true, whatever threads do

    def is_prime(self, n: int) -> bool:
        known = self.lookup.is_prime(n)
        return is_probable_prime(n) if known is None else known

    def after(self, n: int) -> int:
        return self.lookup.next_prime(n) or (2 if n < 2 else next_probable_prime(n))

    def before(self, n: int) -> int:
        """For ``n >= 3``."""
        if p := self.lookup.previous_prime(n):
            return p
        p = (n - 2) | 1
        while not self.is_prime(p):
            p -= 2
        return p

    def ith_after(self, n: int, i: int) -> int:
        n = max(n, 1)
        if i > _FEW_PRIMES and n < self._counter.limit // 2:
            counting = 0 if n < self.lookup.table_end() else self._count_seconds(n)
            if counting < i * self._step_seconds(n):
                return self.nth(self.count(n) + i)
        for _ in range(i):
            n = self.after(n)
        return n

    def between(self, a: int, b: int | float) -> Iterator[int]:
        """Lazily, since many programs read only the first few."""
        a, width, listed = a if a > 2 else 2, _FIRST_BATCH, self.lookup.between
        while a < b:
            end, some = a + width if a + width < b else int(b), None
            if end < self._growth.limit and (some := listed(a, end)) is None:
                self._growth.charge(end, (end - a) / math.log(end) * self._step_seconds(end))
                some = listed(a, end)
            if some is not None:
                yield from some
            elif b - a > _LONGEST_BATCH and width == _LONGEST_BATCH:
                yield from primerange_interval(a, b, backend=self._engine_backend())
                return
            else:
                p = self.after(a - 1)
                while p < end:
                    yield p
                    p = self.after(p)
                end = p
            a, width = end, min(8 * width, _LONGEST_BATCH)

    def product(self, a: int, b: int) -> gmpy2.mpz:
        """Of the primes of ``[a, b)``."""
        if a == 0 and b <= _PRIMORIAL_AT_ONCE:
            return gmpy2.primorial(b - 1)
        if b - a <= _MULTIPLIED_IN_TURN:
            return math.prod(self.between(a, b), start=gmpy2.mpz(1))
        middle = (a + b) // 2
        return self.product(a, middle) * self.product(middle, b)

    def _engine_backend(self) -> str | None:
        """The engine needs a free choice to go on past a backend's limit."""
        return self._backend.name if self._backend.limit is None else None

    def count(self, x: int) -> int:
        """π(x), from the table, from a known value nearby, or else by counting."""
        if (count := 0 if x < 2 else self.lookup.count(x)) is not None:
            return count
        known = self._known
        place = bisect_left(known, (x, 0))
        near, count = min(known[max(0, place - 1) : place + 1], key=lambda pair: abs(pair[0] - x))
        if near == x:
            return count
        low, high = min(near, x), max(near, x)
        seconds, way = self._cheapest_way(low, high, x)
        self._growth.charge(x, seconds)
        if (in_table := self.lookup.count(x)) is not None:
            return in_table
        if way == "count":
            count = self._counter.primepi(x)
        else:
            more = self._stepped(low, high) if way == "step" else self._sieved(low, high)
            count += more if near < x else -more
        if len(known) >= _KNOWN_COUNTS:
            known = self._known = known[::2]
        insort(known, (x, count))
        return count

    def _cheapest_way(self, low: int, high: int, x: int) -> tuple[float, str]:
        primes = (high - low) / math.log(high)
        stepping = (primes + 1) * self._step_seconds(high)
        if primes <= _FEW_PRIMES:
            return stepping, "step"
        ways = [(stepping, "step"), (self._count_seconds(x), "count")]
        if high - low <= min(_WIDEST_SIEVED, 16 * self.lookup.costs.widest, low):
            block = self._backend.cheapest_block("primes", low + 1, high + 1)
            ways.append((self._backend.seconds(block), "sieve"))
        return min(ways)

    def _count_seconds(self, x: int) -> float:
        bits = x.bit_length()
        if bits not in self._count_times:
            self._count_times[bits] = self._counter.plan("primes", x, 1, DEFAULT_MEMORY).seconds
        return self._count_times[bits]

    def _step_seconds(self, n: int) -> float:
        return self.lookup.costs.miss_seconds(n.bit_length())

    def _stepped(self, low: int, high: int) -> int:
        count = 0
        while (low := self.after(low)) <= high:
            count += 1
        return count

    def _sieved(self, low: int, high: int) -> int:
        block = self._backend.cheapest_block("primes", low + 1, high + 1)
        pieces = self._backend.sieve_primes(block, one_thread())
        return sum(piece.count() for piece in pieces)

    def nth(self, index: int) -> int:
        """For ``index >= 1``. Estimates only choose where to count."""
        if p := self.lookup.nth(index):
            return p
        known = self._known
        place = bisect_left(known, index, key=lambda pair: pair[1])
        x, count = min(known[max(0, place - 1) : place + 1], key=lambda pair: abs(pair[1] - index))
        if (index - count) ** 2 > index:  # further than the estimate is likely to be
            x = _estimated_prime(index)
            count = self.count(x)
        if p := self.lookup.nth(index):  # the table may have grown
            return p
        for _ in range(_NEWTON_STEPS):
            if abs(index - count) <= _FEW_PRIMES:
                break
            x += int((index - count) * math.log(x))
            count = self.count(x)
        if count >= index:
            x += 1
            for _ in range(count - index + 1):
                x = self.before(x)
        for _ in range(index - count):
            x = self.after(x)
        self.count(x)  # kept, for the next index
        return x

    def nth_composite(self, index: int) -> int:
        """x → index + 1 + π(x) never falls, so from any start it comes to a fixed point. Those are
        the composite that is wanted and a prime that follows it."""
        x, last = index + 3, 0
        if x >= self.lookup.table_end():
            for _ in range(12):
                x = index + 1 + int(_estimated_count(x))
        while x != last:
            x, last = index + 1 + self.count(x), x
        return x - self.is_prime(x)


def _estimated_count(x: float) -> float:
    """The first two terms of Riemann's function."""
    return _logarithmic_integral(x) - _logarithmic_integral(math.sqrt(x)) / 2


def _logarithmic_integral(x: float) -> float:
    ln = math.log(x)
    total, term = 0.5772156649015329 + math.log(ln), 1.0
    for k in range(1, int(3 * ln) + 20):
        term *= ln / k
        total += term / k
    return total


def _estimated_prime(index: int) -> int:
    x = index * (math.log(index) + math.log(math.log(index)) - 1)
    for _ in range(3):
        x += (index - _estimated_count(x)) * math.log(x)
    return int(x)
