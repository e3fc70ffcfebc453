"""The kernel's Diophantine stage against brute force, on every instruction set."""

import random
from functools import cache
from math import gcd, isqrt, prod

import divisor_cases
import pytest
from sympy import divisors, integer_nthroot, primerange

from sympy_helfgott import _kernel

ROUGH_OFFSETS, OFFSETS, DIVISORS = range(3)


@cache
def wheel_points(a, b, low, high):
    return {(n, m) for n, m in divisor_cases.brute_force(a, b, low, high) if gcd(m, 6) == 1}


def compare(a, b, low, high):
    """Each point of the range is found once, and nothing is found that is not a point."""
    kernel, points = _kernel.load(), wheel_points(a, b, low - 5, high + 5)
    found = [(a + offset, m) for offset, m in kernel.divisors(a, b - a, low, high, DIVISORS)]
    assert len(found) == len(set(found))
    assert {(n, m) for n, m in points if low <= m < high} <= set(found) <= points, (a, b, low, high)

    # Without the divisors, a number must come up once for each of its points.
    for search in OFFSETS, ROUGH_OFFSETS:
        numbers = sorted(a + offset for offset, _ in kernel.divisors(a, b - a, low, high, search))
        wanted = sorted(n for n, _ in found if search == OFFSETS or gcd(n, 6) == 1)
        assert numbers == wanted, (a, b, low, high)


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


@pytest.mark.parametrize("width", [2**31 - 1, 2**31, 2**31 + 1, 2**32, 2**32 + 1, 2**40])
def test_widths_on_either_side_of_half_a_word(instruction_set, width):
    rng = random.Random(width)
    for _ in range(5):
        low = width * rng.randrange(1, 9) // 4
        a = int(low ** rng.uniform(2.01, 2.9))
        compare(a, a + width, low, low + 2000)


def test_the_steepest_arcs(instruction_set):
    """At the cube root the numbers of an arc are largest, and each arc has a single m or none."""
    rng = random.Random(7)
    for bits in 120, 120, 119, 100, 80, 60:
        b = 2**bits - rng.choice([0, rng.randrange(2 ** (bits - 1))])
        root = int(integer_nthroot(b - 1, 3)[0]) + 1
        for low in root, 2 * root, 4 * root, 8 * root:
            for width in 1, min(root, 2**31), root:
                compare(b - width, b, low, low + 300)


def test_all_divisors_of_a_smooth_number(instruction_set):
    rng, kernel = random.Random(8), _kernel.load()
    for bits in 38, 44, 50:
        n = 1
        while n < 2**bits:
            n *= rng.choice(list(primerange(5, 60)))
        low, high = int(integer_nthroot(n, 3)[0]) + 1, isqrt(n) + 1
        wanted = [m for m in divisors(n) if low <= m < high]
        assert len(wanted) > 30
        found = sorted(m for _, m in kernel.divisors(n, 1, low, high, DIVISORS))
        assert [m for m in found if low <= m < high] == wanted
        assert kernel.divisors(n, 1, low, high, ROUGH_OFFSETS) == [(0, 0)] * len(found)


def test_some_divisors_of_a_smooth_number_at_the_top(instruction_set):
    """Each lies deep in its range, among whole arcs."""
    rng, kernel, primes = random.Random(9), _kernel.load(), list(primerange(5, 102))
    n = prod(primes[2:])
    assert 2**119 < n < 2**120
    for _ in range(150):
        m = 1
        while not n < m**3 // 2 or m * m > n // 2:
            m = prod(rng.sample(primes[2:], rng.randrange(8, 13)))
        width, reach = rng.choice([1, 2**31, 2**36]), 300 * m >> 40
        a, low, high = n - rng.choice([0, width - 1]), m - reach, m + reach
        assert (n - a, m) in kernel.divisors(a, width, low, high, DIVISORS)
        for search in OFFSETS, ROUGH_OFFSETS:
            assert (n - a, 0) in kernel.divisors(a, width, low, high, search)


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
            for search in OFFSETS, ROUGH_OFFSETS:
                assert (n - a, 0) in kernel.divisors(a, width, low, high, search), (m, k, width)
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


def test_points_far_out_on_the_longest_arcs(instruction_set):
    """Beside a small fraction, lines are longest and padding is widest: too wide for 32 bits."""
    rng, kernel = random.Random(6), _kernel.load()
    for _ in range(300):
        q, p = rng.choice([(1, 1), (1, 2), (2, 3), (1, 5), (5, 7), (3, 100)])
        m = isqrt(int(2 ** rng.uniform(100, 119.9)) * q // p) // 6 * 6 + 1
        k = int(m * p // q * (1 + 10 ** rng.uniform(-9, -5))) // 6 * 6 + 1
        n, width = m * k, rng.choice([1, 2**31, 2**40])
        a, reach = n - rng.choice([0, width - 1]), min(10**9, 200 * m // width)
        low, high = m - rng.randrange(reach), min(m + reach, isqrt(n))
        found = kernel.divisors(a, width, low, high, DIVISORS)
        assert (n - a, m) in found
        assert all((a + offset) % divisor == 0 for offset, divisor in found)
        rough = sorted((offset, 0) for offset, _ in found if gcd(a + offset, 6) == 1)
        assert sorted(kernel.divisors(a, width, low, high, ROUGH_OFFSETS)) == rough


@pytest.mark.parametrize(("search", "reach"), [(ROUGH_OFFSETS, 2**40), (DIVISORS, 2**38)])
def test_the_longest_arcs_in_one_piece(instruction_set, search, reach):
    """The arc of slope 2 at the top has about a million lines."""
    rng, kernel, top = random.Random(11), _kernel.load(), 2**120 - 2**70
    centre = isqrt(top // 2)
    for width in 1, 2**30:
        for place in -1, 0, 1:
            m = (centre + int(place * reach * rng.uniform(0.9, 0.99))) // 6 * 6 + 1
            n = m * (top // m // 6 * 6 + 1)
            a = n - rng.choice([0, width - 1])
            found = kernel.divisors(a, width, centre - reach, centre + reach, search)
            assert (n - a, m if search == DIVISORS else 0) in found


def test_a_block_of_primes_loses_just_the_multiples(instruction_set):
    rng, kernel, width = random.Random(10), _kernel.load(), 30_000
    for _ in range(20):
        a = rng.randrange(10**9, 10**12)
        low = rng.randrange(10**4 + 1, 2 * 10**4) // 6 * 6
        high = low + 6 * rng.choice([1, 30, 1500])
        block = kernel.PrimeBlock(a, width)
        block.sieve_small(0, width, 64)
        before = set(block.primes(0, width))
        block.sieve_lattice(low, high)
        multiples = {n for n, _ in wheel_points(a, a + width, low, high)}
        assert set(block.primes(0, width)) == before - multiples


@pytest.mark.parametrize("width", [2**24, 2**31, 2**31 + 30_000])
@pytest.mark.parametrize("way", ["shared", "alone", "buckets"])
def test_a_wide_block_loses_just_the_multiples(instruction_set, width, way):
    """Only its two ends are started and read."""
    kernel, a, low, end = _kernel.load(), 10**19 + width + 7, 6 * 10**6, 300_000
    high = low + 60_000
    block, ends = kernel.PrimeBlock(a, width), [(0, end), (width - end, width)]
    for lo, hi in ends:
        block.sieve_small(max(0, lo - 120), hi, 64)
    before = [set(block.primes(*span)) for span in ends]
    buckets = kernel.PrimeBuckets(block, False) if way == "buckets" else None
    block.sieve_lattice(low, high, buckets, way == "alone")
    if buckets:
        buckets.empty(0, buckets.count())
    for (lo, hi), rough in zip(ends, before, strict=True):
        multiples = {n for n, _ in wheel_points(a + lo, a + hi, low, high)}
        assert len(rough & multiples) > 20
        assert set(block.primes(lo, hi)) == rough - multiples


def test_the_buckets_of_another_block_are_refused():
    kernel = _kernel.load()
    block, other = kernel.PrimeBlock(10**12, 1000), kernel.PrimeBlock(10**12, 1000)
    with pytest.raises(ValueError, match="another block"):
        block.sieve_lattice(10**5, 10**6, kernel.PrimeBuckets(other, False))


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
        (10**6, 10**6 + 1, 200, 300),
        (10**20, 2**40 + 1, 10**9, 10**9 + 1),
    ],
)
def test_the_conditions_of_the_argument_are_checked(a, width, low, high):
    with pytest.raises(ValueError, match=r"window|Diophantine"):
        _kernel.load().divisors(a, width, low, high, DIVISORS)
