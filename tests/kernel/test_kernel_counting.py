"""The kernel's counts with any bound, any cuts and any order of spans, and their conditions."""

import random
from functools import cache
from itertools import accumulate, pairwise
from math import isqrt

import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import _kernel

TOP = 3 * 10**6


@cache
def running(kind):
    if kind == "primes":
        primes = set(sympy.Sieve().primerange(TOP))
        return list(accumulate(n in primes for n in range(TOP)))
    signs = sh.mobius_range if kind == "mobius" else sh.liouville_range
    return list(accumulate(signs(1, TOP, method="classical"), initial=0))


def spans(rng, start, end, first_cut=0):
    """Spans that tile [start, end), short ones among them."""
    cuts = {int(end ** rng.random()) for _ in range(rng.randrange(9))}
    cuts |= {cut + 1 for cut in cuts if rng.random() < 0.3}
    return list(pairwise([start, *sorted(c for c in cuts if max(start, first_cut) < c < end), end]))


def count_primes(rng, x, y):
    counting, end = _kernel.load().PrimeCount(x, y), x // (y + 1) + 1
    for stage, tiles in [
        (counting.tabulate, spans(rng, 1, y + 1)),
        (counting.hard_leaves, spans(rng, 1, end)),
        (counting.easy_leaves, spans(rng, 0, end, 6)),
    ]:
        for span in rng.sample(tiles, len(tiles)):
            stage(*span)
    return counting.result()


def sum_signs(rng, x, u, kind):
    summing = _kernel.load().SignSum(x, u, kind == "mobius")
    for span in spans(rng, 1, x // (u + 1) + 1):
        summing.tabulate(*span)
    tiles = spans(rng, 1, u + 1)
    for span in rng.sample(tiles, len(tiles)):
        summing.add_span(*span)
    return summing.result()


def some_bound(rng, least, most):
    return rng.choice([least, most, rng.randint(least, most)])


def test_primes_with_any_bound_and_cuts(instruction_set):
    rng = random.Random(1)
    for _ in range(800):
        x = int(170 * (TOP / 170) ** rng.random())
        y = some_bound(rng, max(13, sympy.integer_nthroot(x, 3)[0]), isqrt(x))
        assert count_primes(rng, x, y) == running("primes")[x], (x, y)


def test_larger_counts_with_any_bound_and_cuts(instruction_set):
    rng = random.Random(2)
    for x, count in (
        (10**9, 50847534),
        (2**32, 203280221),
        (10**11, 4118054813),
    ):  # OEIS A006880, A007053
        for _ in range(6):
            y = some_bound(rng, sympy.integer_nthroot(x, 3)[0], isqrt(x))
            assert count_primes(rng, x, y) == count, (x, y)


@pytest.mark.parametrize("kind", ["mobius", "liouville"])
def test_signs_with_any_bound_and_cuts(instruction_set, kind):
    rng = random.Random(3)
    for _ in range(400):
        x = int(2 * (TOP / 2) ** rng.random())
        u = some_bound(rng, isqrt(x), min(x - 1, 20 * isqrt(x)))
        assert sum_signs(rng, x, u, kind) == running(kind)[x], (x, u)


@pytest.mark.parametrize(("x", "y"), [(1000, 12), (168, 13), (14**3, 13), (2**63, 2**28 + 1)])
def test_a_bound_outside_the_argument_for_primes_is_refused(x, y):
    with pytest.raises(ValueError, match="counting primes needs"):
        _kernel.load().PrimeCount(x, y)


@pytest.mark.parametrize(("x", "u"), [(0, 0), (100, 9), (100, 100), (2**63, 2**50), (2**62, 2**33)])
def test_a_bound_outside_the_argument_for_signs_is_refused(x, u):
    with pytest.raises(ValueError, match="summing signs needs"):
        _kernel.load().SignSum(x, u, True)


def test_no_result_comes_from_missing_or_repeated_spans():
    counting = _kernel.load().PrimeCount(10**6, 199)
    with pytest.raises(ValueError, match="do not tile"):
        counting.hard_leaves(1, 5001)
    counting.tabulate(1, 200)
    with pytest.raises(ValueError, match="leaves its range"):
        counting.hard_leaves(1, 5002)
    counting.hard_leaves(1, 5001)
    counting.easy_leaves(0, 5000)
    with pytest.raises(ValueError, match="overlap"):
        counting.easy_leaves(4999, 5001)
    with pytest.raises(ValueError, match="do not tile"):
        counting.result()

    summing = _kernel.load().SignSum(10**6, 9999, True)
    with pytest.raises(ValueError, match="come first"):
        summing.add_span(1, 10**4)
    with pytest.raises(ValueError, match="in order"):
        summing.tabulate(2, 101)
    summing.tabulate(1, 101)
    summing.add_span(2, 10**4)
    with pytest.raises(ValueError, match="do not tile"):
        summing.result()
