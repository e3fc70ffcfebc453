"""The generators against sympy, with its signatures and edge cases."""

import inspect
import math
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product

import gmpy2
import numpy as np
import oracles
import pytest
import sympy
from oracles import WAYS

import sympy_helfgott as sh

FUNCTIONS = {
    sh.mobius_range: sympy.mobius,
    sh.liouville_range: oracles.liouville,
    sh.totient_range: sympy.totient,
    sh.primenu_range: sympy.primenu,
    sh.primeomega_range: sympy.primeomega,
    sh.divisor_count_range: sympy.divisor_count,
    sh.divisor_sigma_range: sympy.divisor_sigma,
}


@pytest.mark.parametrize("way", WAYS)
def test_every_small_interval(way):
    for a, b in product(range(-3, 34), repeat=2):
        assert list(sh.primerange_interval(a, b, **way)) == oracles.primes(a, b)
        assert list(sh.mobius_range(a, b, **way)) == list(map(oracles.mobius, range(max(a, 1), b)))
        assert list(sh.factorint_interval(a, b, **way)) == list(map(oracles.factors, range(a, b)))


def test_small_intervals_without_options():
    for a, b in product([-9, 0, 2, 3, 97, 16381, 16382, 16384, 16385, 16412], repeat=2):
        assert list(sh.primerange_interval(a, b)) == oracles.primes(a, b)
    for a, width in product([1, 2, 1000, 1031**2 - 9, 10**12, 2**64 - 256], [1, 10, 256, 257]):
        numbers = range(a, a + width)
        assert list(sh.primerange_interval(a, a + width)) == oracles.primes(a, a + width)
        found = list(sh.factorint_interval(a, a + width))
        assert found == list(sh.factorint_interval(a, a + width, method="partial"))
        assert found[:12] == list(map(oracles.factors, numbers[:12]))
        assert list(sh.mobius_range(a, a + width)) == list(sh.mobius_range(a, a + width, threads=1))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("a", [-2, 2**32 - 60, 10**11])
def test_arithmetic_functions(way, a):
    numbers = range(max(a, 1), a + 120)
    for ours, theirs in FUNCTIONS.items():
        values = list(ours(a, a + 120, **way))
        assert values == [theirs(n) for n in numbers], ours.__name__
        assert {type(value) for value in values} == {int}
    for k in 0, 2, 7:
        expected = [sympy.divisor_sigma(n, k) for n in numbers]
        assert list(sh.divisor_sigma_range(a, a + 120, k, **way)) == expected
    halved = sh.multiplicative_range(lambda p, e: Fraction(p**e, 2), a, a + 120, **way)
    assert list(halved) == [Fraction(n, 2 ** len(oracles.factors(n))) for n in numbers]


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_values_past_a_machine_word(backend):
    numbers = range(10**22, 10**22 + 25)
    for ours, theirs in FUNCTIONS.items():
        assert list(ours(numbers[0], numbers.stop, backend=backend)) == list(map(theirs, numbers))


@pytest.mark.parametrize("way", WAYS)
def test_plain_ints_in_ascending_order(way):
    for factors in sh.factorint_interval(10**10, 10**10 + 300, **way):
        assert type(factors) is dict
        assert list(factors) == sorted(factors)
        assert {type(number) for number in (*factors, *factors.values())} == {int}
    assert {type(p) for p in sh.primerange_interval(10**10, 10**10 + 300, **way)} == {int}


def test_signatures_follow_sympy():
    def parameters(function):
        found = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in found if p.kind is p.POSITIONAL_OR_KEYWORD]

    assert parameters(sh.primerange_interval) == parameters(sympy.primerange)
    assert parameters(sh.mobius_range) == parameters(sympy.sieve.mobiusrange)
    assert parameters(sh.factorint_interval)[2:] == parameters(sympy.factorint)[1:]
    assert inspect.isgenerator(sh.primerange_interval(10))


def test_one_argument():
    assert list(sh.primerange_interval(20)) == list(sympy.primerange(20))
    assert list(sh.primerange_interval(-20)) == []
    assert list(islice(sh.primerange_interval(sympy.oo), 3)) == [2, 3, 5]


@pytest.mark.parametrize(
    "bound",
    [
        gmpy2.mpz(12),
        np.int8(12),
        np.uint64(12),
        11.01,
        12.0,
        np.float32(11.5),
        Fraction(23, 2),
        Decimal("11.5"),
        gmpy2.mpq(23, 2),
        gmpy2.mpfr(11.5),
        sympy.Integer(12),
        sympy.Rational(23, 2),
        sympy.Float(11.5),
        sympy.sqrt(122),
        sympy.pi + 8,
    ],
    ids=repr,
)
def test_bounds_round_up(bound):
    assert list(sh.primerange_interval(5, bound)) == [5, 7, 11]
    assert list(sh.mobius_range(bound, 15)) == [0, -1, 1]
    assert list(sh.factorint_interval(bound, 13)) == [{2: 2, 3: 1}]
    assert sh.count_primes(0, bound) == 5


@pytest.mark.parametrize("coarse", [1e23, np.float64(1e23), sympy.Float(1e23)], ids=repr)
def test_a_large_float_is_exact_and_warns(coarse):
    exact = 99999999999999991611392
    with pytest.warns(UserWarning, match=str(exact)) as caught:
        found = sh.primerange_interval(coarse, exact + 200)
    assert caught[0].filename == __file__
    assert list(found) == oracles.primes(exact, exact + 200)


@pytest.mark.parametrize("end", [math.inf, sympy.oo])
@pytest.mark.parametrize("way", WAYS)
def test_endless(way, end):
    a = 10**9
    assert list(islice(sh.primerange_interval(a, end, **way), 20)) == oracles.primes(a, a + 409)
    assert list(islice(sh.mobius_range(-5, end, **way), 4)) == [1, -1, -1, 0]
    expected = list(map(oracles.factors, range(-3, 3)))
    assert list(islice(sh.factorint_interval(-3, end, **way), 6)) == expected


def test_infinite_bounds_that_leave_nothing():
    assert list(sh.primerange_interval(math.inf, 10)) == []
    assert list(sh.factorint_interval(5, -sympy.oo)) == []


def test_long_negative_interval():
    a, b = -(10**12) - 3000, -(10**12) + 3000
    positive = list(sh.factorint_interval(1 - b, 1 - a))
    found = list(sh.factorint_interval(a, b, max_memory=oracles.LEAST_MEMORY))
    assert found == [{-1: 1, **factors} for factors in reversed(positive)]
    assert found[:20] == [sympy.factorint(n) for n in range(a, a + 20)]


@pytest.mark.parametrize("form", [{"multiple": True}, {"visual": True}, {"visual": False}])
def test_forms_of_factorint(form):
    for n, found in enumerate(sh.factorint_interval(-40, 40, **form), -40):
        expected = sympy.factorint(n, **form)
        assert (found, type(found)) == (expected, type(expected))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("limit", [1, 2, 7, 1000, 40000, 10**6, 10**30])
def test_limit_leaves_one_entry(way, limit):
    a = 40009**2 * 6 - 100
    for n, found in enumerate(sh.factorint_interval(a, a + 200, limit, **way), a):
        small = {p: e for p, e in oracles.factors(n).items() if p <= limit}
        rest = n // oracles.product(small)
        last = (limit > 1 and sympy.perfect_power(rest)) or (rest, 1)
        assert list(found.items()) == [*small.items(), *[last] * (rest > 1)]


def test_limit_makes_a_huge_window_quick():
    a = 10**200
    for n, found in enumerate(sh.factorint_interval(a, a + 50, limit=1000), a):
        assert oracles.product(found) == n
        assert all(n % p or p in found for p in sympy.primerange(1001))
    assert list(sh.factorint_interval(35, 36, limit=0)) == [{5: 1, 7: 1}]
    assert list(sh.factorint_interval(35, 36, limit=4.9)) == [{35: 1}]


@pytest.mark.parametrize("backend", ["native", "gmpy2", "sympy"])
def test_search_flags_change_no_result(backend):
    a = 10**11
    expected = list(map(oracles.factors, range(a, a + 30)))
    for flags in product([False, True], repeat=4):
        assert list(sh.factorint_interval(a, a + 30, None, *flags, backend=backend)) == expected


def test_the_default_backend_carries_on_past_the_kernel():
    a, b = 2**120 - 700, 2**120 + 700
    assert list(sh.primerange_interval(a, b)) == oracles.primes(a, b)
    endless = sh.primerange_interval(a, math.inf)
    assert list(islice(endless, len(oracles.primes(a, b)))) == oracles.primes(a, b)
    assert list(sh.primerange_interval(10**100, 10**100 + 1000)) == [10**100 + 267, 10**100 + 949]


@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_small_primes_from_a_named_backend(backend):
    for a, b in (1, 2), (1, 3), (2, 3), (0, 30), (24, 29), (1000, 2000), (9, 2**14), (9, 2**14 + 1):
        expected = [n for n in range(a, b) if sympy.isprime(n)]
        assert list(sh.primerange_interval(a, b, backend=backend)) == expected
        with sh.use_backend(backend):
            assert list(sh.primerange_interval(a, b)) == expected
