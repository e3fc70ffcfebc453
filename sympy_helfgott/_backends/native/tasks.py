"""Cuts the stages of one block into tasks of a few hundredths of a second."""

from collections.abc import Callable, Iterator
from math import ceil, isqrt, log

from ..contract.block import Block
from ..contract.costs import Rates
from ..contract.thread_pool import Task, ThreadPool

_LONGEST = 4e7  # nanoseconds in a task: Ctrl-C and the progress bar wait this long
_SHORTEST = 5e5  # and below this, starting a thread costs more than it saves


class Stages:
    def __init__(self, block: Block, rates: Rates, pool: ThreadPool) -> None:
        self._block, self._rates, self._pool = block, rates, pool
        self._width = block.b - block.a
        self._time = rates.seconds(block) * 1e9
        # How far a task may list primes: at 30 integers a byte, in half the scratch.
        self.listed = min(15 * pool.scratch, 2**24)
        self._slice = _LONGEST
        if pool.threads > 1:  # several tasks each, so that all threads end a stage together
            self._slice = max(_SHORTEST, min(_LONGEST / 2, self._time / (16 * pool.threads)))

    def span(self, each: float, longest: int, width: int | None = None) -> int:
        """The size of equal tasks over the block, or so many integers, of this time each."""
        width = width or self._width
        count = max(ceil(width * each / _LONGEST), ceil(width / longest))
        threads = max(1, min(self._pool.threads, int(width * each / _SHORTEST)))
        return -(-width // (ceil(count / threads) * threads))

    def over_integers(self, each: float, span: int, start: int = 0, end: int = 0) -> Iterator[Task]:
        end = end or self._width
        for lo in range(start, end, span):
            hi = min(end, lo + span)
            yield Task(lo, hi, (hi - lo) * each / self._time)

    def over_primes(self, lo: int, last: int | None = None) -> Iterator[Task]:
        """The sieving primes from ``lo`` to ``last``, or to the bound."""
        prime, strikes = self._rates.prime, self._rates.strike * self._width
        return self.over_range(
            lo,
            (last or self._block.bound) + 1,
            lambda p: (prime + strikes / p) / log(p),
            self.listed,
        )

    def over_divisors(self) -> Iterator[Task]:
        per_ln = self._rates.lattice(self._width, self._block.b)
        root = isqrt(self._block.b - 1)
        return self.over_range(self._block.bound + 1, root + 1, lambda m: per_ln / m, root)

    def over_range(
        self, lo: int, end: int, each: Callable[[int], float], longest: int
    ) -> Iterator[Task]:
        """Tasks over ``[lo, end)``, where the unit at x takes ``each(x)``, which never rises."""
        while lo < end:
            hi = min(end, lo + max(1, min(longest, int(self._slice / each(lo)))))
            yield Task(lo, hi, (hi - lo) * each(isqrt(lo * hi)) / self._time)
            lo = hi
