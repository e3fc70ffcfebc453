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
        self._slice = _LONGEST
        if pool.threads > 1:  # several tasks each, so that all threads end a stage together
            self._slice = max(_SHORTEST, min(_LONGEST / 2, self._time / (16 * pool.threads)))

    def span(self, each: float, longest: int) -> int:
        """The size of equal tasks over the block's integers, which take this long each."""
        count = max(ceil(self._width * each / _LONGEST), ceil(self._width / longest))
        threads = max(1, min(self._pool.threads, int(self._width * each / _SHORTEST)))
        return -(-self._width // (ceil(count / threads) * threads))

    def over_integers(self, each: float, span: int) -> Iterator[Task]:
        for lo in range(0, self._width, span):
            hi = min(self._width, lo + span)
            yield Task(lo, hi, (hi - lo) * each / self._time)

    def over_primes(self, lo: int) -> Iterator[Task]:
        """The sieving primes from ``lo`` to the bound, which a task lists at 30 integers a byte."""
        prime, strikes = self._rates.prime, self._rates.strike * self._width
        return self.over_range(
            lo,
            self._block.bound + 1,
            lambda p: (prime + strikes / p) / log(p),
            min(15 * self._pool.scratch, 2**24),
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
