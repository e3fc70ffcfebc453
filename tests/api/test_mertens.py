"""mertens_scan against a plain walk in exact arithmetic."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
import sympy
from oracles import LEAST_MEMORY

import sympy_helfgott as sh
from sympy_helfgott import arrays
from sympy_helfgott._api.scans import liouville_scan
from sympy_helfgott._engine.scanning.sections import run_scan
from sympy_helfgott._engine.scanning.summaries import Scan

MOBIUS = [0, *sympy.Sieve().mobiusrange(1, 60000)]


def check(scan, a, signs, start):
    points = list(enumerate(accumulate(signs, initial=start), a - 1))[1:]
    assert scan.value == points[-1][1]
    assert (scan.argmin, scan.minimum) == min(points, key=lambda point: point[1])
    assert (scan.argmax, scan.maximum) == max(points, key=lambda point: point[1])
    late = [point for point in points if point[0] > 200]
    if late:
        x, level = max(late, key=lambda point: Fraction(point[1] ** 2, point[0]))
        assert scan.argmax_ratio == x
        assert scan.max_ratio == pytest.approx(abs(level) / math.sqrt(x), rel=1e-14)
    else:
        assert scan.max_ratio is scan.argmax_ratio is None


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_random_stretches_and_starts(backend):
    rng = random.Random(2)
    for _ in range(60):
        a = rng.choice([1, rng.randrange(2, 400), rng.randrange(2, 30000)])
        b = a + int(10 ** rng.uniform(0, 4.4))
        start = 0 if a == 1 else rng.choice([sum(MOBIUS[:a]), 0, rng.randrange(1 - a, a) // 9])
        scan = sh.mertens_scan(a, b, start, backend=backend, max_memory=LEAST_MEMORY)
        check(scan, a, MOBIUS[a:b], start)


@pytest.mark.parametrize("start", [0, -46758740, 10**9, 10**18])
def test_at_height_floats_would_tie(start):
    a = 10**18 + 1
    check(sh.mertens_scan(a, a + 30000, start), a, list(sh.mobius_range(a, a + 30000)), start)


def test_a_long_scan():
    sums = np.cumsum(arrays.mobius(1, 10**7 + 1), dtype=np.int64)
    ratios = np.abs(sums[200:]) / np.sqrt(np.arange(201, 10**7 + 1))
    scan = sh.mertens_scan(1, 10**7 + 1)
    assert scan.value == 1037  # OEIS A084237
    assert (scan.minimum, scan.argmin) == (sums.min(), sums.argmin() + 1)
    assert (scan.maximum, scan.argmax) == (sums.max(), sums.argmax() + 1)
    assert scan.argmax_ratio == ratios.argmax() + 201


def test_liouville():
    check(liouville_scan(1, 50000), 1, list(sh.liouville_range(1, 50000)), 0)


def test_an_empty_scan():
    scan = sh.mertens_scan(10, 10, start=-2, reciprocal=True)
    assert (scan.value, scan.minimum, scan.argmax, scan.reciprocal_sum) == (-2, None, None, (0, 0))


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
@pytest.mark.parametrize(("a", "b"), [(1, 2), (1, 5000), (3000, 4097), (2**64 - 50, 2**64 + 50)])
def test_reciprocal_sum_is_enclosed(backend, a, b):
    exact = sum(Fraction(sign, n) for n, sign in enumerate(sh.mobius_range(a, b), a))
    scan = sh.mertens_scan(a, b, 0, reciprocal=True, backend=backend)
    lower, upper = scan.reciprocal_sum
    assert lower <= exact <= upper
    assert upper - lower < Fraction(b - a, a) / 10**15
    assert (scan.max_reciprocal is not None) == (a == 1 and b > 201)


@pytest.mark.parametrize("b", [202, 260, 1000, 9000])
def test_reciprocal_peak_is_enclosed(b):
    sums = list(accumulate(Fraction(MOBIUS[n], n) for n in range(1, b)))
    x = max(range(201, b), key=lambda x: x * sums[x - 1] ** 2)
    scan = sh.mertens_scan(1, b, reciprocal=True, max_memory=LEAST_MEMORY)
    lower, upper = map(Fraction, scan.max_reciprocal)
    assert lower**2 <= x * sums[x - 1] ** 2 <= upper**2
    assert upper - lower < 1e-11
    assert scan.argmax_reciprocal == x


@pytest.mark.parametrize("a", [10**4, 10**6, 10**9])
def test_a_late_reciprocal_peak(a):
    """From 1 the peak stays at 221 for a long time, so these sums start elsewhere."""
    x = np.arange(a, a + 10**6)
    sizes = np.sqrt(x) * np.abs(np.cumsum(arrays.mobius(a, a + 10**6) / x))
    scan = Scan("mertens_scan", a, a + 10**6, 0, True)
    with ThreadPoolExecutor(3) as executor:
        state = run_scan(scan, "mobius", {"max_memory": 2**18, "executor": executor})
    assert state.reciprocal_peak[0] == a + sizes.argmax()


def test_no_option_changes_a_result():
    expected = sh.mertens_scan(1, 150000, reciprocal=True)
    assert sh.mertens_scan(1, 150000, reciprocal=True, backend="gmpy2") == expected
    assert sh.mertens_scan(1, 150000, reciprocal=True, method="partial") == expected
    for workers in 2, 7, 31:
        with ThreadPoolExecutor(workers) as executor:
            assert sh.mertens_scan(1, 150000, reciprocal=True, executor=executor) == expected


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ((10**20, 10**20 + 5), ValueError, "needed.*start"),
        ((1, 10, 3), ValueError, "start is a sum of 0 signs"),
        ((5, 10, -(10**400)), ValueError, "start is a sum of 4 signs"),
        ((5, 10, 1.5), TypeError, "start"),
        ((1, 10, None, "yes"), TypeError, "reciprocal"),
    ],
)
def test_bad_arguments(arguments, error, cause):
    with pytest.raises(error, match=cause):
        sh.mertens_scan(*arguments)
