"""A scan is done in sections. Each is summarized without knowing the sum that comes before it.

Whatever that sum is, |M(x)|/√x can peak only where the section's own sum sets a record, and only at
a corner of the convex hull of those records, drawn against √x. For √x·|Σ μ(n)/n| the same holds of
the records counted from the far end, drawn against 1/√x. A hull has a few dozen corners.
"""

from collections.abc import Callable, Iterable, Iterator
from math import isqrt
from typing import NamedTuple

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block
from ..._backends.contract.gaps import Gaps, joined
from ..._backends.contract.pieces import Signs, reciprocal_scale
from ..._backends.contract.thread_pool import ThreadPool
from ..._basics.digits import to_text
from ..planning.block_sizes import Step
from ..planning.planner import Planner
from ..request.request import Request
from ..streaming import stream
from ..streaming.progress import Progress

Points = list[tuple[int, int]]  # x, and the sum from the start of the section up to x

_FEW_POINTS = 100  # not worth pruning


class Scan(NamedTuple):
    """What is asked. Two scans with the same fields have the same answer.

    What a scan has found below a position must not depend on ``b``, so that it can go on to a
    larger one. Hence a tuplet counts when the position passes its last prime.
    """

    name: str
    a: int
    b: int
    start: int | None = None  # the sum below a, if the running sum is followed
    reciprocal: bool = False
    step: int = 1  # at least 1; b - 1 is then the last term
    forms: tuple[tuple[int, int], ...] | None = None
    pattern: tuple[int, ...] | None = None

    def __str__(self) -> str:
        words = [to_text(self.a), to_text(self.b)]
        if self.forms is not None:
            pairs = (f"({to_text(m)}, {to_text(c)})" for m, c in self.forms)
            words.append(f"[{', '.join(pairs)}]")
        if self.pattern is not None:
            words.append(f"[{', '.join(map(to_text, self.pattern))}]")
        if self.start is not None:
            words.append(f"start={to_text(self.start)}")
        if self.reciprocal:
            words.append("reciprocal=True")
        if self.step != 1:
            words.append(f"step={to_text(self.step)}")
        return f"{self.name}({', '.join(words)})"


class Walk(NamedTuple):
    """A running sum over a section: where it ends, and the corners above and below it."""

    total: int
    highs: Points
    lows: Points


class Summary(NamedTuple):
    a: int  # where the section before it ended
    b: int
    walk: Walk
    reciprocals: Walk | None = None  # in units of 2^-reciprocal_scale(scan.b)
    gaps: Gaps | None = None


def summarize(scan: Scan, request: Request, progress: Progress | None = None) -> Summary:
    """Plan and do one section. This is what a worker runs."""
    rounds = list(Planner(request).rounds(ramp=False))
    return summarize_rounds(scan, rounds, progress or Progress())


def summarize_rounds(scan: Scan, rounds: list[list[Step]], progress: Progress) -> Summary:
    first, last = rounds[0][0].block, rounds[-1][-1].block
    if scan.name == "gap_scan":
        gaps = joined(stream.run(rounds, _gaps, lambda some: some, progress))
        return Summary(first.a, last.b, Walk(0, [], []), gaps=gaps)
    if first.kind == "primes":
        totals = stream.run(rounds, Backend.sieve_primes, lambda piece: piece.count(), progress)
    elif scan.start is None:
        totals = stream.run(rounds, Backend.sieve_signs, lambda piece: piece.total(), progress)
    else:
        pieces = stream.run(rounds, Backend.sieve_signs, lambda piece: piece, progress)
        return Summary(first.a, last.b, *_follow(scan, pieces))
    return Summary(max(scan.a, first.a - scan.step + 1), last.b, Walk(sum(totals), [], []))


def _gaps(backend: Backend, block: Block, pool: ThreadPool) -> Iterator[Gaps | None]:
    return iter([backend.gaps(block, pool)])


def _follow(scan: Scan, pieces: Iterable[Signs]) -> tuple[Walk, Walk | None]:
    walk, reciprocals = Walk(0, [], []), Walk(0, [], [])
    # Enough bits that neighbouring integers are 2^16 apart on either axis.
    bits = 3 * scan.b.bit_length() + 36
    for piece in pieces:
        walk = _corners(_extend(walk, piece), lambda x: isqrt(x << bits))
        if scan.reciprocal:
            reciprocals = _extend_reciprocals(reciprocals, piece, reciprocal_scale(scan.b))
            reciprocals = _corners(reciprocals, lambda x: -isqrt((1 << bits) // x))
        del piece  # it holds its block, which must go before the next is sieved
    return walk, reciprocals if scan.reciprocal else None


def _extend(walk: Walk, piece: Signs) -> Walk:
    # The limits for the first piece make its first point both a high and a low.
    top, bottom = (walk.highs[-1][1], walk.lows[-1][1]) if walk.highs else (-2, 2)
    total, highs, lows = piece.follow(walk.total, top, bottom)
    walk.highs.extend([(piece.a + i, level) for i, level in highs])
    walk.lows.extend([(piece.a + i, level) for i, level in lows])
    return walk._replace(total=total)


def _extend_reciprocals(walk: Walk, piece: Signs, scale: int) -> Walk:
    total, highs, lows = piece.follow_reciprocals()
    shift = scale - piece.reciprocal_scale()
    end = walk.total + (total << shift)
    for points, records, side in (walk.highs, highs, 1), (walk.lows, lows, -1):
        new = [(piece.a + i, end + (level << shift)) for i, level in reversed(records)]
        while points and side * points[-1][1] <= side * new[0][1]:
            points.pop()
        points += new
    return walk._replace(total=end)


def _corners(walk: Walk, axis: Callable[[int], int]) -> Walk:
    if len(walk.highs) + len(walk.lows) <= _FEW_POINTS:
        return walk
    return Walk(walk.total, _hull(walk.highs, axis, 1), _hull(walk.lows, axis, -1))


def _hull(points: Points, axis: Callable[[int], int], side: int) -> Points:
    """Drop the points that surely lie inside, given that ``axis`` is off by less than 1."""
    kept: list[tuple[int, int, int]] = []
    for x, level in points:
        u, y = axis(x), side * level
        while len(kept) > 1:
            (u0, y0, _), (u1, y1, _) = kept[-2:]
            doubt = 2 * (abs(y1 - y0) + abs(y - y0))
            if (y1 - y0) * (u - u0) + doubt >= (y - y0) * (u1 - u0):
                break
            kept.pop()
        kept.append((u, y, x))
    return [(x, side * y) for _, y, x in kept]
