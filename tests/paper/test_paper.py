"""The paper's algorithms against trial division and sympy."""

import math
import random
from fractions import Fraction

import pytest
import sympy
from gmpy2 import mpq, mpz

from sympy_helfgott import paper


def trial_division(n):
    pairs, p = [], 2
    while p * p <= n:
        e = 0
        while n % p == 0:
            n, e = n // p, e + 1
        if e:
            pairs.append((p, e))
        p += 1
    return [*pairs, (n, 1)] if n > 1 else pairs


FACTORS = [None, *map(trial_division, range(1, 3000))]
FLAGS = bytearray(FACTORS[n] == [(n, 1)] for n in range(3000))


def least_delta(n):
    return int(sympy.integer_nthroot(n - 1, 3)[0]) + 1


def test_the_public_names_are_the_nine_algorithms():
    assert [name for name in dir(paper) if not name.startswith("_")] == paper.__all__
    assert len(paper.__all__) == 9


def test_simple_siev():
    for N in [*range(130), 2999]:
        assert paper.simple_siev(N) == FLAGS[: N + 1]


@pytest.mark.parametrize("sieve", [paper.simple_seg_siev, paper.sub_seg_siev])
def test_sieving_up_to_a_bound(sieve):
    for n in (0, 1, 2, 3, 10, 119, 2800):
        for delta in (0, 1, 2, 7, 150):
            for M in (*range(14), Fraction(13, 2), 52.9, 53, 100, 10**30):
                expected = [
                    k > 1 and all(p > M or p == k for p, _ in FACTORS[k])
                    for k in range(n, n + delta + 1)
                ]
                assert list(sieve(n, delta, M)) == expected


def test_no_sieving_prime_is_lost_between_segments():
    # As printed, SubSegSiev skips 11 when M = 100. Our own segments meet at multiples of 2^20.
    assert paper.sub_seg_siev(121, 0, 100) == bytearray([0])
    for edge in (2**20, 2**21):
        for p in (sympy.prevprime(edge), sympy.nextprime(edge)):
            n = p * sympy.nextprime(10**7)
            assert paper.sub_seg_siev(n, 0, p - 1) == bytearray([1])
            for M in (p, 3 * 10**6):
                assert paper.sub_seg_siev(n, 0, M) == bytearray([0])
                assert paper.sub_seg_siev_fac(n, 0, M) == ([[(p, 1)]], [p])


def test_traditional_sieves():
    for n in [*range(1, 40), 2800]:
        for delta in (0, 1, 2, 30, 150):
            assert paper.seg_siev(n - 1, delta) == FLAGS[n - 1 : n + delta]
            assert paper.seg_siev_fac(n, delta) == FACTORS[n : n + delta + 1]


def test_sub_seg_siev_fac_stops_at_its_bound():
    for n, delta in ((1, 0), (1, 200), (2800, 150)):
        for M in (*range(30), 100, 102.5, 10**30):
            F, Pi = paper.sub_seg_siev_fac(n, delta, M)
            expected = [[(p, e) for p, e in f if p <= M] for f in FACTORS[n : n + delta + 1]]
            assert expected == F
            assert Pi == [math.prod(p**e for p, e in f) for f in expected]


def test_improved_sieves_on_every_small_centre():
    for n in range(3, 1400):
        for delta in {least_delta(n), min(least_delta(n) + 1, n - 1), n - 1 if n < 200 else 20}:
            window = slice(n - delta, n + delta + 1)
            assert paper.new_seg_siev(n, delta, 2.5) == FLAGS[window]
            assert paper.new_seg_siev_fac(n, delta, 2.5) == FACTORS[window]


def test_improved_sieves_on_random_windows():
    rng = random.Random(3)
    for _ in range(25):
        n = int(10 ** rng.uniform(4, 7.5))
        delta = int(least_delta(n) * rng.uniform(1, 2))
        K = rng.choice([Fraction(5, 2), mpq(8, 3), 3, 2.7, 10, sympy.Rational(7, 2), 10**20])
        window = range(n - delta, n + delta + 1)
        assert list(paper.new_seg_siev(n, delta, K)) == [sympy.isprime(k) for k in window]
        expected = [sorted(sympy.factorint(k).items()) for k in window]
        assert paper.new_seg_siev_fac(n, delta, K) == expected


@pytest.mark.parametrize(
    "pairs", [[(10007, 2)], [(10007, 1), (10009, 1)], [(2, 2), (3, 1), (3001, 2)], [(467, 3)]]
)
def test_large_factors_at_both_ends(pairs):
    n = math.prod(p**e for p, e in pairs)
    delta = least_delta(n) + 1
    assert paper.new_seg_siev_fac(n + delta, delta, 2.5)[0] == pairs
    assert paper.new_seg_siev_fac(n - delta, delta, 2.5)[-1] == pairs
    assert paper.new_seg_siev(n + delta, delta, 2.5)[0] == 0
    assert paper.new_seg_siev(n - delta, delta, 2.5)[-1] == 0


def test_dioph_appr_keeps_its_contract():
    rng = random.Random(4)
    for _ in range(3000):
        size = 10 ** rng.randrange(1, 25)
        alpha = Fraction(rng.randrange(-size, size), rng.randrange(1, size))
        Q = rng.choice([1, 2, Fraction(7, 2), alpha.denominator, rng.randrange(1, size)])
        a, inverse, q = paper.dioph_appr(alpha, Q)
        assert 1 <= q <= Q
        assert abs(alpha - Fraction(a, q)) * q * Q <= 1
        assert (a * inverse - 1) % q == 0


def test_a_float_is_taken_exactly():
    a, _, q = paper.dioph_appr(0.1, 10**30)
    assert Fraction(a, q) == Fraction(0.1) != Fraction(1, 10)


def test_results_are_plain_ints():
    n, delta = mpz(10**6), sympy.Integer(100)
    F, Pi = paper.sub_seg_siev_fac(n, delta, mpq(101, 2))
    F += paper.seg_siev_fac(n, delta) + paper.new_seg_siev_fac(n, delta, mpq(5, 2))
    values = [*Pi, *paper.dioph_appr(mpq(22, 7), mpz(5)), *(x for f in F for pe in f for x in pe)]
    assert {type(value) for value in values} == {int}


@pytest.mark.parametrize("sieve", [paper.new_seg_siev, paper.new_seg_siev_fac])
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((1001, 10, 3), ValueError, "cube root"),
        ((10**60 + 1, 10**20, 3), ValueError, "cube root"),
        ((10, 10, 3), ValueError, "less than n"),
        ((0, 1, 3), ValueError, "n must be at least 1"),
        ((1000, 0, 3), ValueError, "delta must be at least 1"),
        ((1000, 10, math.nextafter(2.5, 0)), ValueError, "5/2"),
        ((1000, 10, math.inf), ValueError, "K must be finite"),
        ((1000, 10, math.nan), ValueError, "K must be finite"),
        ((1000, 10, "3"), TypeError, "K must be"),
        ((1000.0, 10, 3), TypeError, "n must be an integer"),
        ((1000, Fraction(21, 2), 3), TypeError, "delta must be an integer"),
    ],
)
def test_preconditions_of_the_improved_sieves(sieve, arguments, error, message):
    with pytest.raises(error, match=message):
        sieve(*arguments)


@pytest.mark.parametrize(
    ("function", "arguments", "error", "name"),
    [
        (paper.simple_siev, (-1,), ValueError, "N"),
        (paper.simple_siev, (10.0,), TypeError, "N"),
        (paper.simple_seg_siev, (-1, 5, 3), ValueError, "n"),
        (paper.sub_seg_siev, (1, 5, -3), ValueError, "M"),
        (paper.seg_siev, (1, -1), ValueError, "delta"),
        (paper.sub_seg_siev_fac, (0, 5, 3), ValueError, "n"),
        (paper.seg_siev_fac, (0, 5), ValueError, "n"),
        (paper.dioph_appr, (0.5, 0), ValueError, "Q"),
        (paper.dioph_appr, (sympy.pi, 10), TypeError, "alpha"),
    ],
)
def test_other_preconditions(function, arguments, error, name):
    with pytest.raises(error, match=f"^{name} must"):
        function(*arguments)
