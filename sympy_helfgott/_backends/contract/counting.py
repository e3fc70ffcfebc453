"""What the engine asks of a backend that finds π(x), M(x) and L(x) without sieving up to x."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from .block import Kind
from .thread_pool import ThreadPool

_THREAD_SECONDS = 2e-3  # work that repays a thread


class Count(NamedTuple):
    """The number of primes up to ``x``, or the sum of the signs, and how it would be found."""

    kind: Kind
    x: int
    bound: int  # the method's free parameter, which trades memory for time
    threads: int
    span: int  # the most integers that a thread sieves at once
    seconds: float  # on all its threads
    memory: int  # bytes, all told


class Counter(ABC):
    """Its ``x`` lies in ``[0, limit)``."""

    limit: ClassVar[int] = 2**64
    threaded: ClassVar[bool] = False

    @abstractmethod
    def bounds(self, kind: Kind, x: int) -> Iterator[int]:
        """The bounds to choose from, the fastest first."""

    @abstractmethod
    def price(self, kind: Kind, x: int, bound: int, threads: int, max_memory: int) -> Count:
        """The count with this bound. It takes more than ``max_memory`` only if it must."""

    @abstractmethod
    def run(self, count: Count, pool: ThreadPool) -> int: ...

    @abstractmethod
    def primepi(self, x: int) -> int:
        """π(x) on one thread, with no planning."""

    def plan(self, kind: Kind, x: int, threads: int, max_memory: int) -> Count:
        """The fastest count within ``max_memory``, or the smallest if none fits."""
        counts = []
        for bound in self.bounds(kind, x):
            count = self.price(kind, x, bound, 1, max_memory)
            counts.append(count)
            useful = min(threads, int(count.seconds / _THREAD_SECONDS)) if self.threaded else 1
            while useful > 1:
                counts.append(self.price(kind, x, bound, useful, max_memory))
                if counts[-1].memory <= max_memory:
                    break
                useful //= 2
            if 2 * max(count.memory for count in counts) <= max_memory:
                break  # memory is no constraint, so the first bound is the best
        fitting = [count for count in counts if count.memory <= max_memory]
        if fitting:
            return min(fitting, key=lambda count: count.seconds)
        return min(counts, key=lambda count: count.memory)


def halvings(best: int, least: int) -> Iterator[int]:
    while best > least:
        yield best
        best //= 2
    yield least
