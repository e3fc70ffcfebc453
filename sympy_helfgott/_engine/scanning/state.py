"""The state of a scan between two sections, kept in exact integers."""

from typing import NamedTuple

from ..._backends.contract.gaps import Gaps, joined
from ..._backends.contract.pieces import reciprocal_scale
from .summaries import Points, Scan, Summary, Walk

# |M(x)|/√x is 1 at x = 1 and above 1/2 as late as x = 200, which would hide all that follows. No
# section straddles this point.
RATIOS_FROM = 201

Point = tuple[int, int]  # x, and the sum there


class ScanState(NamedTuple):
    position: int  # all below here is done
    value: int
    lowest: Point | None = None
    highest: Point | None = None
    steepest: Point | None = None  # the greatest |sum|/√x
    reciprocal_value: int = 0  # in the units of Summary.reciprocals
    reciprocal_peak: Point | None = None  # the greatest √x·|sum|
    gaps: Gaps | None = None  # of a gap scan, once it has met a prime

    @classmethod
    def before(cls, scan: Scan) -> "ScanState":
        return cls(scan.a, scan.start or 0)

    def extended(self, old_b: int, b: int) -> "ScanState":
        """The same state for a scan that ends later, whose units of reciprocals may be finer.

        Each term is the same double in either unit, so this adds no rounding.
        """
        if old_b <= 1:  # none is summed yet, and a count of forms may even end below zero
            return self
        shift, peak = reciprocal_scale(b) - reciprocal_scale(old_b), self.reciprocal_peak
        return self._replace(
            reciprocal_value=self.reciprocal_value << shift,
            reciprocal_peak=None if peak is None else (peak[0], peak[1] << shift),
        )

    def after(self, section: Summary) -> "ScanState":
        if section.a != self.position:
            raise RuntimeError(f"a section from {section.a} cannot follow one to {self.position}")
        state = self._replace(position=section.b, value=self.value + section.walk.total)
        if section.walk.highs:
            points = _corners(section.walk, self.value)
            # min and max keep the first of equals, and the points are in order.
            state = state._replace(
                lowest=min(_with(self.lowest, points), key=lambda point: point[1]),
                highest=max(_with(self.highest, points), key=lambda point: point[1]),
            )
            if section.a >= RATIOS_FROM:
                state = state._replace(steepest=_steepest(_with(self.steepest, points)))
        if section.gaps:
            state = state._replace(gaps=joined([self.gaps, section.gaps]))
        if section.reciprocals:
            state = state._replace(
                reciprocal_value=self.reciprocal_value + section.reciprocals.total
            )
            if section.a >= RATIOS_FROM:
                points = _with(
                    self.reciprocal_peak, _corners(section.reciprocals, self.reciprocal_value)
                )
                peak = max(points, key=lambda point: point[0] * point[1] ** 2)
                state = state._replace(reciprocal_peak=peak)
        return state


def _corners(walk: Walk, offset: int) -> Points:
    return sorted((x, offset + level) for x, level in walk.highs + walk.lows)


def _with(earlier: Point | None, points: Points) -> Points:
    return points if earlier is None else [earlier, *points]


def _steepest(points: Points) -> Point:
    best_x, best = points[0]
    for x, level in points:
        if level * level * best_x > best * best * x:
            best_x, best = x, level
    return best_x, best
