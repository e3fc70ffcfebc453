"""`smooth_numbers`, by each of its three ways, against repeated division."""

import math
import random
from itertools import islice

import gmpy2
import pytest

import sympy_helfgott as sh

WAYS = [
    {},
    {"method": "classical"},
    {"method": "classical", "max_memory": 2**17},
    {"method": "partial"},
    {"backend": "gmpy2"},
    {"backend": "sympy"},
]


def true_smooth(terms, bound):
    primorial = gmpy2.primorial(bound)
    return [n for n in terms if n > 0 and pow(primorial % n, n.bit_length(), n) == 0]


def found_in(terms, bound, **options):
    return list(sh.smooth_numbers(terms.start, terms.stop, bound, step=terms.step, **options))


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_random_ranges(options):
    rng = random.Random(str(options))
    for _ in range(40):
        a = rng.choice([-3, 1, 2**16 - 50, rng.randrange(10**4), rng.randrange(10**7)])
        step = rng.choice([1, 1, 1, 2, 12, 49, 101, 2**10, rng.randrange(1, 10**4)])
        terms = range(a, a + step * rng.randrange(300), step)[:: rng.choice([1, -1])]
        bound = rng.choice([1, 2, 3, 7, 29, 30, 31, 101, 997, 10**4])
        assert found_in(terms, bound, **options) == true_smooth(terms, bound)


@pytest.mark.parametrize(
    "n", [2**119, 3**75, 2**118 * 3, 2**60 * 3**37, 7**42, 997**12, 997 * 2**109, 2**64, 2**120]
)
def test_numbers_with_many_factors(n):
    """The rounding of the logarithms adds up most here, and a missing factor weighs least."""
    for bound in 1, 2, 3, 6, 7, 996, 997:
        for terms in (
            range(n - 20, n + 20),
            range(n, n // 2, -(n // 81 + 1)),
            range(n // 64, n + 1, n // 64),
        ):
            method = "classical" if max(terms) < 2**84 else "auto"
            assert found_in(terms, bound, method=method) == true_smooth(terms, bound)


@pytest.mark.parametrize("step", [2**120 - 1, 2**120, 2**128, 10**50])
@pytest.mark.parametrize("first", [37 * 101, 127 * 131, 101**10])
def test_a_step_that_leaves_the_sieve_after_one_term(first, step):
    for terms in range(first, first + 1, step), range(first, first + 3 * step, step):
        assert found_in(terms, 127) == true_smooth(terms, 127)
        assert found_in(terms[::-1], 127) == true_smooth(terms[::-1], 127)


def test_a_wide_interval_on_threads():
    terms = range(10**9, 10**9 + 10**6)
    assert found_in(terms, 600, threads=3) == true_smooth(terms, 600)


def test_a_count_by_pari():
    assert len(found_in(range(10**18, 10**18 + 10**6), 10**5)) == 11435


def test_a_bound_above_the_square_root_or_the_numbers():
    assert found_in(range(1, 50), 10**100) == list(range(1, 50))
    p = 10**12 + 39
    assert 6 * p in found_in(range(6 * p - 5, 6 * p + 5), p)
    assert 6 * p not in found_in(range(6 * p - 5, 6 * p + 5), p - 1)


def test_rare_numbers_are_multiplied_out():
    powers = [[p**e for e in range(140) if p**e < 10**40] for p in (2, 3, 5)]
    products = (x * y * z for x in powers[0] for y in powers[1] for z in powers[2])
    regular = sorted(n for n in products if n < 10**40)
    assert found_in(range(10**40), 5) == regular
    assert found_in(range(10**40 - 1, 0, -7), 6) == [n for n in regular if n % 7 == 3][::-1]


def test_an_endless_search_ends_exactly_if_it_can_find_no_more():
    for bound, products in (1, [1]), (2, [2**i for i in range(99)]), (3, None):
        products = products or sorted(2**i * 3**j for i in range(99) for j in range(63))
        for a, step in [(a, step) for step in (1, 2, 6, 7, 8, 15, 23, 24) for a in range(1, 12)]:
            expected = [n for n in products if n >= a and (n - a) % step == 0][:3]
            assert list(islice(sh.smooth_numbers(a, math.inf, bound, step=step), 3)) == expected
    terms = range(10**18 + 3, 10**18 + 10**12, 10**9)
    endless = sh.smooth_numbers(terms.start, math.inf, 10**5, step=terms.step)
    assert next(endless) == true_smooth(terms, 10**5)[0]
    with pytest.raises(ValueError, match=r"may never find.*finite b"):
        sh.smooth_numbers(3, math.inf, 2, step=2**31 - 1)


def test_progress_counts_terms():
    for bound in 3, 1000, 10**9:
        reports = []
        found_in(range(1, 10**5, 3), bound, progress=lambda *report, to=reports: to.append(report))
        assert reports[-1] == (33333, 33333)


def test_bad_bounds():
    for bound, error in (0, ValueError), (-1, ValueError), (2.5, TypeError), (None, TypeError):
        with pytest.raises(error, match="bound must be an integer of at least 1"):
            sh.smooth_numbers(1, 9, bound)
