"""--plot: the points that are drawn, and the files."""

import random
import tracemalloc
from array import array
from itertools import accumulate, groupby, pairwise

import pytest
import sympy

from sympy_helfgott._cli.main import main

outlines = pytest.importorskip("sympy_helfgott._cli.outlines")
pytest.importorskip("matplotlib")


@pytest.fixture
def coarse(monkeypatch):
    monkeypatch.setattr(outlines, "SLICES", 10)
    monkeypatch.setattr(outlines, "_PIECE", 16)


def cut(values, rng):
    """Split at random, with empty runs too."""
    cuts = sorted(rng.choices(range(len(values) + 1), k=8))
    return [(i, memoryview(values)[i:j]) for i, j in pairwise([0, *cuts, len(values)])]


def slices(points, a, b):
    step = (b - a + 9) // 10
    return [list(group) for _, group in groupby(points, lambda point: (point[0] - a) // step)]


@pytest.mark.usefixtures("coarse")
@pytest.mark.parametrize("seed", range(20))
def test_a_sums_outline_holds_each_slices_extremes(seed):
    rng = random.Random(seed)
    terms = array("b", rng.choices([-1, 0, 1], k=rng.choice([1, 7, 10, 333, 1000])))
    a, start = rng.choice([(1, 0), (10**30, -(2**40))])
    b = a + len(terms)
    points = [(x, start + total) for x, total in enumerate(accumulate(terms), a)]
    expected = {f(part, key=lambda p: p[1]) for part in slices(points, a, b) for f in (min, max)}
    runs = [(a + i, run) for i, run in cut(terms, rng)]
    assert outlines.sum_outline(runs, a, b, start) == sorted(expected | {points[-1]})


@pytest.mark.usefixtures("coarse")
@pytest.mark.parametrize("seed", range(20))
def test_the_outline_of_gaps_holds_each_slices_largest(seed):
    rng = random.Random(seed)
    a = rng.choice([0, 1300, 10**20])
    b = a + rng.choice([3, 40, 3000])
    primes = [n for n in range(a, b) if sympy.isprime(n)]
    gaps = [(p, q - p) for p, q in pairwise(primes)]
    runs = [run for _, run in cut(array("Q", [p - a for p in primes]), rng)]
    expected = [max(part, key=lambda p: p[1]) for part in slices(gaps, a, b)]
    assert outlines.gap_outline(runs, a, b) == expected


def test_an_outline_needs_little_memory_beside_its_input():
    run = memoryview(array("b", [1]) * 10**6)
    tracemalloc.start()
    points = outlines.sum_outline(((1 + i * 10**6, run) for i in range(50)), 1, 1 + 5 * 10**7, 0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert points[-1] == (5 * 10**7, 5 * 10**7)
    assert peak < 4 << 20


@pytest.mark.parametrize(
    ("line", "label"),
    [
        ("mertens -5 11", "lowest M(5) = -2, highest M(1) = 1"),
        ("mertens 1 2", "lowest M(1) = 1, highest M(1) = 1"),
        ("mertens 5 9 --liouville --start 0", "lowest L(8) = -2, highest L(6) = 0"),
        ("mertens 2^64-3 --width 3 --start 0", f"x − {2**64 - 3}"),
        ("gaps 0 1e6", "largest gap 114, after 492113"),  # OEIS A002386
        ("gaps 1e30 --width 100", f"largest gap 42, after {10**30 + 57}"),
    ],
)
def test_a_picture_is_labelled_exactly(tmp_path, line, label):
    path = tmp_path / "picture.svg"
    assert main([*line.split(), "--plot", str(path)]) == 0
    assert label in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_the_name_chooses_the_file_format(tmp_path, name, magic):
    assert main(["gaps", "0", "1000", "--plot", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_bytes().startswith(magic)
