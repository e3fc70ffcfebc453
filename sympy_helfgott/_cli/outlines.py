"""Reduce a sequence of any length to the points that a picture of it can show."""

from collections.abc import Iterable, Iterator

import numpy as np

Point = tuple[int, int]

# More slices than a picture has columns of pixels would add nothing.
SLICES = 1500
# The temporary arrays hold no more values than this, so a partial sum fits 32 bits.
_PIECE = 1 << 18


def sum_outline(runs: Iterable[tuple[int, memoryview]], a: int, b: int, start: int) -> list[Point]:
    """Return, in order, each slice's lowest and highest ``(x, sum up to x)``, and the last one."""
    step = _slice_width(a, b)
    lowest: dict[int, Point] = {}
    highest: dict[int, Point] = {}
    total = start
    for first, run in runs:
        terms = np.frombuffer(run, np.int8)
        x, end = first, first + len(terms)
        while x < end:
            index = (x - a) // step
            stop = min(end, a + (index + 1) * step, x + _PIECE)
            sums = np.cumsum(terms[x - first : stop - first], dtype=np.int32)
            low, high = ((x + int(i), total + int(sums[i])) for i in (sums.argmin(), sums.argmax()))
            lowest[index] = min(lowest.get(index, low), low, key=height)
            highest[index] = max(highest.get(index, high), high, key=height)
            total += int(sums[-1])
            x = stop
    return sorted({*lowest.values(), *highest.values(), (b - 1, total)})


def gap_outline(runs: Iterable[memoryview], a: int, b: int) -> list[Point]:
    """Return, in order, each slice's largest ``(p, gap after p)``, from runs of ``p - a``."""
    step = _slice_width(a, b)
    largest: dict[int, Point] = {}
    previous = np.empty(0, np.uint64)
    for piece in _pieces(runs):
        offsets = np.concatenate([previous, np.frombuffer(piece, np.uint64)])
        gaps = np.diff(offsets)
        i = 0
        while i < len(gaps):
            index = int(offsets[i]) // step
            stop = int(np.searchsorted(offsets, np.uint64((index + 1) * step)))
            i += int(gaps[i:stop].argmax())
            point = a + int(offsets[i]), int(gaps[i])
            largest[index] = max(largest.get(index, point), point, key=height)
            i = stop
        previous = offsets[-1:]
    return list(largest.values())


def height(point: Point) -> int:
    """Order points by their value."""
    return point[1]


def _slice_width(a: int, b: int) -> int:
    return -((a - b) // SLICES)


def _pieces(runs: Iterable[memoryview]) -> Iterator[memoryview]:
    for run in runs:
        for i in range(0, len(run), _PIECE):
            yield run[i : i + _PIECE]
