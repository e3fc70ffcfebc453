"""Runs the kernel's stages for π(x), M(x) and L(x), in tasks of a few hundredths of a second."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from math import ceil, isqrt
from typing import NamedTuple

from ... import _kernel
from ..contract.block import Kind
from ..contract.counting import Count, Counter, halvings
from ..contract.thread_pool import Task, ThreadPool
from . import counting_costs as costs

_LONGEST = 2e7  # nanoseconds in a task
_BATCH = 64  # tasks for each thread at a time, as the pool keeps a note of each
_ONE_CALL_BELOW = 10**11  # π(x) then takes no longer than a task
_LEAST_X = 2**16  # below it the kernel counts primes by sieving
_PRIMEPI_MEMORY = 256 * 2**20


class _Stretch(NamedTuple):
    """Integers that all take about the same time, and the nanoseconds for all of them."""

    lo: int
    hi: int
    time: float


class NativeCounter(Counter):
    threaded = True

    def bounds(self, kind: Kind, x: int) -> Iterator[int]:
        if kind == "primes":
            return halvings(costs.best_y(x), costs.least_y(x))
        best = costs.best_u(x)  # here it is a higher bound that saves memory
        return (best << more for more in range(12) if not more or best << more < min(x, 2**50))

    def price(self, kind: Kind, x: int, bound: int, threads: int, max_memory: int) -> Count:
        if kind == "primes":
            return costs.price_primes(x, bound, threads, max_memory)
        return costs.price_signs(kind, x, bound, threads, max_memory)

    def run(self, count: Count, pool: ThreadPool) -> int:
        return _count_primes(count, pool) if count.kind == "primes" else _sum_signs(count, pool)

    def primepi(self, x: int) -> int:
        if x < _ONE_CALL_BELOW:
            return _kernel.load().count_primes_up_to(x, costs.best_y(x))
        return self.run(self.plan("primes", x, 1, _PRIMEPI_MEMORY), ThreadPool(1, 0))


def _count_primes(count: Count, pool: ThreadPool) -> int:
    x, y, span = count.x, count.bound, count.span
    end, table_span = x // (y + 1) + 1, costs.table_span(count)
    if x < _LEAST_X or (x < _ONE_CALL_BELOW and pool.threads == 1 and end <= span >= 100 * y):
        return _kernel.load().count_primes_up_to(x, y)
    counting = _kernel.load().PrimeCount(x, y)
    table = [_Stretch(1, y + 1, costs.TABLE_RATE * y)]
    low = costs.least_y(x)
    hard = _stretches(1, low, end, partial(costs.hard_rate, x, y))
    easy = _stretches(0, low, end, partial(costs.easy_rate, x, y))
    stages = _Stages(pool, sum(stretch.time for stretch in table + hard + easy))
    stages.run(counting.tabulate, table, table_span)
    stages.run(counting.hard_leaves, hard, span)
    stages.run(counting.easy_leaves, easy, span)
    return counting.result()


def _sum_signs(count: Count, pool: ThreadPool) -> int:
    x, u = count.x, count.bound
    if x < 2:
        return x
    summing = _kernel.load().SignSum(x, u, count.kind == "mobius")
    end, table_span = x // (u + 1) + 1, costs.table_span(count)
    for lo in range(1, end, table_span):
        summing.tabulate(lo, min(end, lo + table_span))
    stretches = _stretches(1, isqrt(u) + 1, u + 1, partial(costs.sign_rate, x, u))
    stages = _Stages(pool, sum(stretch.time for stretch in stretches), costs.sign_task(x, u))
    stages.run(summing.add_span, stretches, count.span)
    return summing.result()


def _stretches(lo: int, hi: int, end: int, rate: Callable[[float], float]) -> list[_Stretch]:
    """Cut ``[lo, end)`` first at ``hi``, and then whenever the height has grown by half."""
    stretches = []
    while lo < end:
        hi = min(hi, end)
        each = max(rate((lo + hi) / 2), rate(hi))  # the leaves may set in past the middle
        stretches.append(_Stretch(lo, hi, (hi - lo) * each))
        lo, hi = hi, hi + hi // 2
    return stretches


class _Stages:
    def __init__(self, pool: ThreadPool, time: float, overhead: float = 0.0) -> None:
        self._pool, self._time = pool, time
        # Several tasks each, so that all threads end a stage together.
        even = _LONGEST if pool.threads == 1 else max(5e5, time / (32 * pool.threads))
        self._slice = max(min(_LONGEST, even), 6 * overhead)

    def run(self, step: Callable[[int, int], None], stretches: list[_Stretch], span: int) -> None:
        tasks = (task for stretch in stretches for task in self._cut(stretch, span))
        while batch := list(islice(tasks, _BATCH * self._pool.threads)):
            self._pool.run(step, batch)

    def _cut(self, stretch: _Stretch, span: int) -> Iterator[Task]:
        start, end, time = stretch
        count = max(ceil(time / self._slice), ceil((end - start) / span))
        width = max(-(-(end - start) // count), 7 if start == 0 else 1)  # no cut among 2, 3 and 5
        for lo in range(start, end, width):
            hi = min(end, lo + width)
            yield Task(lo, hi, time / self._time * (hi - lo) / (end - start))
