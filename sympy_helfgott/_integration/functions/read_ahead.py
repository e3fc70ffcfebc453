"""Finds walks among a lookup's misses, and has the numbers ahead of them sieved.

A window is bought from a credit, which earns what the hits saved and half of what the misses cost.
So in any order of calls, and by the backend's cost model, all windows together cost at most what
they saved plus half the time of the misses.

Threads may review at the same time. That can waste a window, but no answer depends on this file.
"""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, TypeVar

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block, Kind
from ..._backends.contract.lookups import Lookup, Review
from .tables import Growth

L = TypeVar("L", bound=Lookup)

_SLOTS = 6  # walks that can go on at once
_LEAST_WALK = 4  # distinct misses
# Misses further apart than this are in different walks: no sieve pays for so few numbers.
_LONGEST_STRIDE = {"factors": 2**8, "primes": 2**12}
_NARROWEST = 2**8
_SHARE_OF_MISSES = 0.5
_WORTHWHILE = 0.75  # a window costs at most this share of what it is expected to save
_MOST_CREDIT = 1.0  # seconds: old savings do not pay for a long stall
_WAITS = range(48, 2**10)  # misses between reviews, which double while nothing comes of them


class _Walk(NamedTuple):
    lowest: int
    highest: int
    rising: bool
    rate: float  # the seconds that its misses cost for each integer that it passes


class _Window(NamedTuple):
    a: int
    b: int
    travelled: int  # by its walk, up to its far end
    saving: float  # seconds for each hit


class ReadAhead(Generic[L]):
    def __init__(self, backend: Backend, kind: Kind, make: Callable[[Review], L]) -> None:
        self._backend, self._kind = backend, kind
        self.lookup = make(self._review)
        self.growth = Growth(self.lookup)
        self._windows = [_Window(0, 0, 0, 0.0)] * _SLOTS
        self._last_used = [0] * _SLOTS  # the number of a review
        self._reviews, self._credit, self._wait = 0, 0.0, _WAITS.start

    def _review(self, latest: list[int], count: int) -> int:
        self._reviews += 1
        each = self.lookup.costs.miss_seconds
        numbers = sorted(latest)
        small = [n for n in numbers if n < self.growth.limit]
        for n in small[2::5]:  # a sample, each standing for five
            self.growth.charge(n, 5 * each(n.bit_length()) * count / len(latest))
        wait = min(2 * self._wait, _WAITS.stop)
        if high := numbers[len(small) :]:
            spent = each(high[len(high) // 2].bit_length()) * count * len(high) / len(latest)
            self._earn(_SHARE_OF_MISSES * spent)
            for walk in self._walks(high, latest):
                if self._follow(walk):
                    wait = _WAITS.start
        self._wait = wait
        return wait

    def _earn(self, seconds: float) -> None:
        for slot, hits in enumerate(self.lookup.take_hits()):
            if hits:
                seconds += hits * self._windows[slot].saving
                self._last_used[slot] = self._reviews
        self._credit = min(self._credit + seconds, _MOST_CREDIT)

    def _walks(self, ascending: list[int], latest: list[int]) -> Iterator[_Walk]:
        stride, start = _LONGEST_STRIDE[self._kind], 0
        for end in range(1, len(ascending) + 1):
            if end == len(ascending) or ascending[end] - ascending[end - 1] > stride:
                run, start = ascending[start:end], end
                if len(run) >= _LEAST_WALK and len(set(run)) >= _LEAST_WALK:
                    lowest, highest = run[0], run[-1]
                    in_time = [n for n in latest if lowest <= n <= highest]
                    half = len(run) // 2
                    rising = sum(in_time[-half:]) >= sum(in_time[:half])
                    seconds = (len(run) - 1) * self.lookup.costs.miss_seconds(highest.bit_length())
                    yield _Walk(lowest, highest, rising, seconds / (highest - lowest))

    def _follow(self, walk: _Walk) -> bool:
        """Sieve ahead of the walk, as far again as it has come, if that pays and can be paid."""
        slot, travelled = self._past_of(walk)
        widest = self.lookup.costs.widest
        width = min(max(travelled, _NARROWEST), widest)
        while True:
            block = self._ahead(walk, width)
            seconds = self._backend.seconds(block)
            if seconds <= _WORTHWHILE * walk.rate * (block.b - block.a):
                break
            if width == widest or seconds > self._credit:
                return False
            width = min(4 * width, widest)
        while seconds > self._credit and width > _NARROWEST:
            width //= 2
            block = self._ahead(walk, width)
            seconds = self._backend.seconds(block)
        if seconds > min(self._credit, _WORTHWHILE * walk.rate * (block.b - block.a)):
            return False
        self._credit -= seconds
        saving = self.lookup.costs.miss_seconds(block.a.bit_length())
        self._windows[slot] = _Window(block.a, block.b, travelled + width, saving)
        self._last_used[slot] = self._reviews + 1
        self.lookup.hold(slot, block)
        return True

    def _past_of(self, walk: _Walk) -> tuple[int, int]:
        """The slot of the window that the walk has left, or a spare, and the distance so far."""
        span = walk.highest - walk.lowest
        for slot, window in enumerate(self._windows):
            beyond = walk.lowest - window.b if walk.rising else window.a - walk.highest
            if -span <= beyond <= window.b - window.a:
                return slot, window.travelled + span
        return min(range(_SLOTS), key=self._last_used.__getitem__), span

    def _ahead(self, walk: _Walk, width: int) -> Block:
        """It begins with the walk's latest numbers, since programs look back a little."""
        if walk.rising:
            a = max(walk.lowest, walk.highest - width // 16)
        else:
            a = min(walk.highest, walk.lowest + width // 16) - width + 1
        end = self._backend.limit or a + width
        a = max(min(a, end - width), self.growth.limit // 2)
        return self._backend.cheapest_block(self._kind, a, a + width)
