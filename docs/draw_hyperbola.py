"""Draw hyperbola.png, the picture in algorithm.md. Needs matplotlib."""

from math import isqrt
from pathlib import Path

from sympy_helfgott.paper._diophantine import candidates

GREY, BLUE, RED = "#9a9a9a", "#9ecae9", "#c0392b"


def draw_strip(axes, n, delta, ms):
    """The lattice points up to the hyperbola mk = n + Δ, with those in the strip marked."""
    xs = [ms[0] - 0.5 + i * len(ms) / 200 for i in range(201)]
    axes.fill_between(xs, [(n - delta) / x for x in xs], [(n + delta) / x for x in xs], color=BLUE)
    points = [(m, k) for m in ms for k in range(1, (n + delta) // m + 1)]
    axes.scatter(*zip(*points, strict=True), s=5, color=GREY)
    axes.scatter(*zip(*((m, k) for m, k in points if m * k >= n - delta), strict=True), color=RED)
    axes.set(xlabel="m", ylabel="k", xticks=ms[::2], ylim=(n // ms[-1] - 1.5, n // ms[0] + 2))
    axes.locator_params(axis="y", integer=True)
    axes.set_title(f"The strip |mk − n| ≤ Δ\nn = {n}, Δ = {delta}")


def draw_stretch(axes, n, delta, M):
    """One stretch [M, M + 2R], sheared so that the hyperbola is level."""
    R = isqrt(M * M * delta // (4 * n))
    ms = range(M, M + 2 * R + 1)

    def mark(chosen, **style):
        axes.scatter(chosen, [round(n / m) - n / m for m in chosen], **style)

    axes.fill_between(ms, [-delta / m for m in ms], [delta / m for m in ms], color=BLUE)
    mark(ms, s=12, color=GREY, label="never visited")
    visited = [m for m in candidates(n, delta, M, R) if m in ms]
    mark(visited, s=110, facecolors="none", edgecolors="black", label="candidate")
    mark([m for m in ms if (n + delta) % m <= 2 * delta], color=RED, label="hit")
    axes.set(xlabel="m", ylabel="k − n/m, for the nearest k", ylim=(-0.53, 0.68))
    axes.set_title(f"One stretch [M, M + 2R], straightened\nn = {n}, Δ = {delta}, M = {M}")
    axes.legend(loc="upper center", ncols=3, frameon=False, columnspacing=1, handletextpad=0.1)


def main():
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(2, 3))
    draw_strip(left, 1000, 10, range(20, 33))
    draw_stretch(right, 10**9, 2000, 30000)
    figure.savefig(Path(__file__).with_name("hyperbola.png"), dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    main()
