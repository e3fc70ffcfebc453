"""The state of a scan between two legs, kept in exact integers."""

from typing import NamedTuple

from .legs import Points, Scan, Summary, Walk

# |M(x)|/√x is 1 at x = 1 and above 1/2 as late as x = 200, which would hide all that follows. No
# leg straddles this point.
RATIOS_FROM = 201

Point = tuple[int, int]  # x, and the sum there


class Tally(NamedTuple):
    position: int  # all below here is done
    value: int
    lowest: Point | None = None
    highest: Point | None = None
    steepest: Point | None = None  # the greatest |sum|/√x
    reciprocal_value: int = 0  # in the units of Summary.reciprocals
    reciprocal_peak: Point | None = None  # the greatest √x·|sum|

    @classmethod
    def before(cls, scan: Scan) -> "Tally":
        return cls(scan.a, scan.start or 0)

    def after(self, leg: Summary) -> "Tally":
        if leg.a != self.position:
            raise RuntimeError(f"a leg from {leg.a} cannot follow a scan up to {self.position}")
        tally = self._replace(position=leg.b, value=self.value + leg.walk.total)
        if leg.walk.highs:
            points = _corners(leg.walk, self.value)
            # min and max keep the first of equals, and the points are in order.
            tally = tally._replace(
                lowest=min(_with(self.lowest, points), key=lambda point: point[1]),
                highest=max(_with(self.highest, points), key=lambda point: point[1]),
            )
            if leg.a >= RATIOS_FROM:
                tally = tally._replace(steepest=_steepest(_with(self.steepest, points)))
        if leg.reciprocals:
            tally = tally._replace(reciprocal_value=self.reciprocal_value + leg.reciprocals.total)
            if leg.a >= RATIOS_FROM:
                points = _with(
                    self.reciprocal_peak, _corners(leg.reciprocals, self.reciprocal_value)
                )
                peak = max(points, key=lambda point: point[0] * point[1] ** 2)
                tally = tally._replace(reciprocal_peak=peak)
        return tally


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
