"""The Diophantine stage must find exactly the divisors that brute force finds, once each."""

import random
from fractions import Fraction
from math import isqrt

import pytest
from divisor_cases import brute_force, least_bound, windows

from sympy_helfgott.paper import _diophantine


def agrees(n, delta, M, a, b):
    stretches = _diophantine.large_divisors(n, delta, M, a, b - 1)
    found = [hit for _, hits in stretches for hit in hits]
    return found == sorted(
        brute_force(a, b, M, isqrt(b - 1) + 1), key=lambda hit: (hit[1], -hit[0])
    )


def paper_cases():
    rng = random.Random(5)
    for _ in range(300):
        n = int(10 ** rng.uniform(3, 8.5))
        delta = int((n ** (1 / 3) + 1) * rng.choice([1, 1, 1.3, 2, 5]))
        K = rng.choice([Fraction(5, 2), Fraction(5, 2), 3, 7])
        yield n, delta, int(K * delta) + 1, n - delta, n + delta + 1


def test_under_the_conditions_of_the_theorem():
    assert [case for case in paper_cases() if not agrees(*case)] == []


@pytest.mark.parametrize("ratio", [0, 1, 6])
@pytest.mark.parametrize("high", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_hard_windows(ratio, high):
    """Δ is half the width, so often too small for the theorem, or ratio × n^(1/3) if larger."""
    for a, b, bound in windows():
        if (b > 3 * 10**7) == high:
            n = (a + b) // 2
            delta = max(n - a, int(ratio * n ** (1 / 3)))
            assert agrees(n, delta, bound + 1, a, b), (a, b, bound)


def test_the_windows_are_valid_blocks():
    cases = list(windows())
    assert len(cases) > 400
    for a, b, bound in cases:
        assert a < b <= 2 * a
        assert bound >= 64
        assert bound**3 >= 2 * b
    assert least_bound(500_000) == 100
    assert least_bound(500_001) == 101


@pytest.mark.parametrize(
    "reach",
    [lambda delta, M, q: 5 * delta * q // (4 * M), lambda delta, M, q: delta * q // M + 1],
    ids=["no room for rounding", "no room for curvature"],
)
def test_divisors_are_missed_without_the_padding(monkeypatch, reach):
    monkeypatch.setattr(_diophantine, "padded_reach", reach)
    assert not all(agrees(*case) for case in paper_cases())
