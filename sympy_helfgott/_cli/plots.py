"""Draw M(x), L(x) and prime gaps. Importing this module needs the ``plot`` extra."""

import math
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._api import buffers
from .._api.starts import start_of
from .._backends.contract.block import Kind
from .._engine.request.options import Options
from .files import replacing
from .outlines import Point, gap_outline, height, sum_outline

_WIDEST = 2**63  # the offsets of primes are 64-bit
_HIGHEST_SUM = 10**300  # the curves ±√x are computed in floats


def draw_sum(
    path: str, liouville: bool, a: int, b: int, start: int | None, options: Options
) -> None:
    """Draw M(x), or else L(x), over ``[a, b)`` between the curves ±√x."""
    letter = "L" if liouville else "M"
    a = max(a, 1)
    if b > _HIGHEST_SUM:
        raise ValueError(f"--plot draws {letter}(x) only up to 10^300; give a lower B or width")
    kind: Kind = "liouville" if liouville else "mobius"
    with _picture(path, a, b) as figure:
        start = start_of(kind, a, max(a, b), start, options)
        runs = buffers.column_runs(kind, a, b, **options)
        points = sum_outline(runs, a, b, start)
        low, high = min(points, key=height), max(points, key=height)
        # In a window far up, the curve would be a flat line between the two roots.
        panels = 2 if 10 * (high[1] - low[1]) < math.isqrt(b) else 1
        grid = figure.subplots(panels, sharex=True, squeeze=False)
        top, bottom = grid[0, 0], grid[-1, 0]
        places = _lay_x_axis(bottom, "x", a, b, (x for x, _ in points))
        for axes in grid.flat:
            axes.plot(
                places, _heights(points), lw=0.8, drawstyle="steps-post", label=f"{letter}(x)"
            )
            axes.set_ylabel(f"{letter}(x)")
            axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True))
            axes.ticklabel_format(axis="y", useOffset=False)
        roots = [math.sqrt(x) for x, _ in points]
        top.plot(places, roots, "--", color="C3", lw=1, label="±√x")
        top.plot(places, [-root for root in roots], "--", color="C3", lw=1)
        top.set_title(
            f"lowest {letter}({low[0]}) = {low[1]}, highest {letter}({high[0]}) = {high[1]}",
            fontsize="medium",
            wrap=True,
        )
        _add_legend(figure, top)


def draw_gaps(path: str, a: int, b: int, min_gap: int, options: Options) -> None:
    """Draw the largest prime gap in each slice of ``[a, b)``, with the mean and Cramér's bound."""
    a = max(a, 0)
    with _picture(path, a, b) as figure:
        outline = gap_outline(buffers.prime_runs(a, b, origin=a, **options), a, b)
        points = [point for point in outline if height(point) >= min_gap]
        if not points:
            raise ValueError(f"nothing to draw: the interval holds no gap of {min_gap} or more")
        axes = figure.subplots()
        places = _lay_x_axis(axes, "p", a, b, (p for p, _ in points))
        axes.plot(places, _heights(points), ".", ms=3, label="largest gap nearby")
        xs = [max(2, a + (b - a) * i // 500) for i in range(501)]
        places = _lay_x_axis(axes, "p", a, b, xs)
        axes.plot(places, [math.log(x) ** 2 for x in xs], "--", color="C3", lw=1, label="(ln p)²")
        axes.plot(places, [math.log(x) for x in xs], ":", color="C2", label="ln p, the mean gap")
        p, gap = max(points, key=height)
        axes.set_title(f"largest gap {gap}, after {p}", fontsize="medium", wrap=True)
        axes.set_ylabel("distance to the next prime")
        axes.set_ylim(bottom=0)
        _add_legend(figure, axes)


@contextmanager
def _picture(path: str, a: int, b: int) -> Iterator[Figure]:
    """Yield a figure and then save it. What could prevent that is raised before the sieving."""
    if not 0 < b - a < _WIDEST:
        raise ValueError("--plot needs a positive number in the interval and a width below 2^63")
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    extension = os.path.splitext(path)[1].lower().removeprefix(".")
    if extension not in ("png", "svg", "pdf"):
        raise ValueError(f"--plot needs a name that ends in .png, .svg or .pdf, not {path!r}")
    with replacing(path) as stream:
        yield figure
        figure.savefig(stream, format=extension, dpi=120)


def _lay_x_axis(axes: Axes, variable: str, a: int, b: int, xs: Iterable[int]) -> list[float]:
    """Label the axis and place ``xs`` on it, counting from ``a`` where floats would blur them."""
    origin = a if a > 100 * (b - a) else 0
    axes.set_xlabel(f"{variable} − {origin}" if origin else variable)
    axes.ticklabel_format(axis="x", useMathText=True)
    return [float(x - origin) for x in xs]


def _heights(points: list[Point]) -> list[float]:
    return [float(height(point)) for point in points]


def _add_legend(figure: Figure, axes: Axes) -> None:
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
