"""The kernel's Diophantine stage against brute force, on every instruction set."""

import random
from collections import Counter
from functools import cache
from math import gcd, isqrt

import divisor_cases
import pytest

from sympy_helfgott import _kernel

ROUGH_OFFSETS, OFFSETS, DIVISORS = range(3)


@cache
def wheel_points(a, b, low, high):
    return {(n, m) for n, m in divisor_cases.brute_force(a, b, low, high) if gcd(m, 6) == 1}


def compare(a, b, low, high):
    """Every point of the range is found, and nothing is found that is not a point."""
    kernel, points = _kernel.load(), wheel_points(a, b, low, high)
    found = {(a + offset, m) for offset, m in kernel.divisors(a, b - a, low, high, DIVISORS)}
    assert {(n, m) for n, m in found if low <= m < high} == points, (a, b, low, high)
    for n, m in found:
        assert a <= n < b
        assert n % m == 0
        assert low - 5 <= m < 1.25 * high + 24

    # Without the divisors, a number must come up once for each of its points.
    for search in OFFSETS, ROUGH_OFFSETS:
        counts = Counter(a + offset for offset, _ in kernel.divisors(a, b - a, low, high, search))
        wanted = Counter(n for n, _ in points if search == OFFSETS or gcd(n, 6) == 1)
        assert not wanted - counts, (a, b, low, high)
        if b < 10**9:
            nearby = wheel_points(a, b, low - 5, int(1.25 * high) + 24)
            assert set(counts) <= {n for n, _ in nearby}


def test_whole_searches(instruction_set):
    windows = list(divisor_cases.windows())
    assert len(windows) > 300
    for a, b, bound in windows:
        compare(a, b, bound + 1, isqrt(b - 1) + 1)


def test_stretches_at_every_height(instruction_set):
    rng = random.Random(3)
    for _ in range(150):
        a = int(2 ** rng.uniform(40, 119.9))
        low = int(a ** rng.uniform(0.345, 0.4999))
        width = min(2**40, max(1, int(low * 10 ** rng.uniform(-3, 0.3))))
        compare(a, a + width, low, min(low + 3000, isqrt(a)))


def planted_points():
    """Products mk up to the kernel's limit, with k/m on, beside or far from a small fraction."""
    rng = random.Random(4)
    for _ in range(2200):
        n = int(2 ** rng.choice([rng.uniform(45, 119.5), rng.uniform(112, 119.5)]))
        q = rng.choice([1, 1, 5, 7, 11, 101, 10007])
        m = q * (int(n ** rng.choice([rng.uniform(0.35, 0.5), 0.4999])) // (6 * q) * 6 + 1)
        p = n // (m * m // q) // 6 * 6 + 1
        k = m // q * p + 6 * rng.choice([0, 0, 1, -1, rng.randrange(m // 6)])
        if m < k and m * k < 2**120 - 10**9 and (m // 2) ** 3 > m * k:
            yield m, k, rng.choice([1, 1, 2, 1000, 10**9 if n > 10**22 else 7]), rng.random()


def test_planted_points_on_the_edges_of_a_window(instruction_set):
    """These lie on the very edge of the strip, where a lack of padding would lose them."""
    kernel, count = _kernel.load(), 0
    for m, k, width, place in planted_points():
        n = m * k
        arc = int(30 * m / n ** (1 / 3))
        for a in n, n + 1 - width:
            low, high = m - int(arc * place), min(m + arc, isqrt(a + width - 1)) + 1
            found = kernel.divisors(a, width, low, high, DIVISORS)
            assert (n - a, m) in found, (m, k, width)
            assert all((a + offset) % divisor == 0 for offset, divisor in found)
            assert (n - a, 0) in kernel.divisors(a, width, low, high, ROUGH_OFFSETS)
            count += 1
    assert count > 3000


def test_no_false_hit_near_whole_slopes_at_the_top(instruction_set):
    rng, kernel, hits = random.Random(6), _kernel.load(), 0
    for _ in range(60):
        a = rng.randrange(2**119, 2**120 - 2**40)
        p = rng.randrange(1, 9)
        low = isqrt(a // p) - int(isqrt(a) * 10 ** rng.uniform(-6.3, -5))
        found = kernel.divisors(a, 2**40, low, low + 2 * 10**9, DIVISORS)
        assert all((a + offset) % m == 0 for offset, m in found)
        hits += len(found)
    assert hits > 10000


def test_arcs_whose_hits_are_checked_by_division(instruction_set):
    """At the top, near slope 1, the bound on an offset passes 2^62 and a word is not trusted."""
    rng, kernel = random.Random(6), _kernel.load()
    for _ in range(8):
        m = rng.randrange(2**59 * 19 // 10, 2**59 * 199 // 100) // 6 * 6 + 1
        n = m * (m + 6 * int(m * rng.uniform(0.5e-7, 0.8e-7)))
        a, low, high = n - rng.randrange(2**40), m - rng.randrange(10**7), m + 10**7
        assert (n - a, 0) in kernel.divisors(a, 2**40, low, high, ROUGH_OFFSETS)
        found = kernel.divisors(a, 2**40, low, high, DIVISORS)
        assert (n - a, m) in found
        assert all((a + offset) % divisor == 0 for offset, divisor in found)


def nearly_rational_slopes():
    """One arc each, at whose centre the slope is on a small fraction or up to 2^-40 beside it."""
    yield 999999999999985222883796597601, 10**7, 612372435328380, 612372436063194
    yield 43240225906628535514411066329955662, 4862, 127338465167069917, 127338465221489318
    rng = random.Random(5)
    for _ in range(1500):
        q = rng.choice([1, 2, 3, 5, 6, 7, 12, 36, 101, rng.randrange(1, 3000)])
        p = q + rng.randrange(1, 9 * q)
        centre = int(2 ** rng.uniform(30, 58)) // 6 * 6
        a = centre**2 * p // q
        a += rng.choice([-1, 0, 1]) * int(a * 2 ** rng.uniform(-56, -40))
        half = 6 * int(0.7 * centre / a ** (1 / 3))
        yield a, rng.choice([1, 1000, 10**7]), centre - half, centre + half - 1


@pytest.mark.parametrize("search", [ROUGH_OFFSETS, DIVISORS])
def test_the_work_on_an_arc_is_linear_in_its_length(instruction_set, search):
    kernel = _kernel.load()
    for a, width, low, high in nearly_rational_slopes():
        assert 0 <= kernel.lattice_points(a, width, low, high, search) <= 8 * (high - low) + 500


@pytest.mark.parametrize(
    ("a", "width", "low", "high"),
    [
        (10**12, 10, 9000, 10**5),
        (10**12, 10, 10**5, 10**6 + 2),
        (5000, 10, 60, 70),
        (2**120, 10, 2**50, 2**50 + 1),
        (0, 10, 70, 71),
        (10**20, 2**40 + 1, 10**9, 10**9 + 1),
    ],
)
def test_the_conditions_of_the_argument_are_checked(a, width, low, high):
    with pytest.raises(ValueError, match=r"window|Diophantine"):
        _kernel.load().divisors(a, width, low, high, DIVISORS)
