"""Arguments on which a plain way would be far slower than sympy, or end otherwise."""

import math
import sys
import tracemalloc
import warnings
from itertools import islice

import gmpy2
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import ntheory
from sympy_helfgott._backends import registry
from sympy_helfgott._backends.contract import flint
from sympy_helfgott._backends.gmpy2 import splitting
from sympy_helfgott._integration.functions import primes
from sympy_helfgott._integration.functions.answers import OUT_OF_RANGE, answers_of

on_both = pytest.mark.parametrize("backend", ["native", "gmpy2"])


@pytest.mark.parametrize(
    ("name", "more"), [("totient", ()), ("reduced_totient", ()), ("divisor_sigma", (2,))]
)
def test_a_repeated_argument_is_factored_once(name, more, monkeypatch):
    factors, n, asked = answers_of(registry.load("native")).factors, 6 * (2**127 - 1), []
    function, of = getattr(sympy, name), factors.of
    expected = function(n, *more)
    monkeypatch.setattr(factors, "of", lambda m: asked.append(m) or of(m))
    with sh.installed("native", functions=True):
        assert [function(n, *more) for _ in range(3)] == [expected] * 3
        with sympy.evaluate(False):
            assert isinstance(function(n, *more), function)
    assert asked.count(n) == 1


@on_both
@pytest.mark.parametrize("name", ["totient", "reduced_totient", "divisor_sigma", "primepi"])
def test_a_repeated_argument_gives_the_same_object(name, backend):
    function, n = getattr(sympy, name), 60001
    expected = function(n)
    with sh.installed(backend, functions=True):
        first = function(n)
        assert first == expected
        assert function(n) is function(sympy.Integer(n)) is first


def test_the_values_that_are_kept_are_bounded():
    ntheory.totient(10**6)
    before = sys.getallocatedblocks()
    assert sum(int(ntheory.totient(n)) for n in range(1, 10**5 + 1)) == 3039650754  # OEIS A064018
    assert sys.getallocatedblocks() - before < 10**5


@on_both
def test_large_numbers_with_a_middling_factor(backend):
    p, small = 2**1279 - 1, (1, 2, 47, 53, 1021, 1031, 65521, 65537, 2**31 - 1)
    numbers = [*(p * q for q in small), -p, *range(2**768 - 900, 2**768 + 200), 2**120 + 451]
    expected = list(map(sympy.isprime, numbers))
    assert sum(expected) >= 4
    with sh.installed(backend, functions=True):
        for _ in range(2):
            assert list(map(sympy.isprime, numbers)) == expected
        assert sympy.nextprime(p - 2) == p


@pytest.mark.parametrize("proper", [False, True])
def test_lazy_divisors_come_in_sympys_order(proper):
    for n in 720720**2, 3**600, math.factorial(100):
        ours, theirs = (islice(side.divisors(n, True, proper), 5000) for side in (ntheory, sympy))
        assert list(ours) == list(theirs)


def test_lazy_divisors_hold_no_list_of_powers():
    n = 2**30000  # whose powers of 2 fill 60 MB
    tracemalloc.start()
    try:
        assert list(islice(ntheory.divisors(n, generator=True), 3)) == [1, 2, 4]
        assert tracemalloc.get_traced_memory()[1] < 10**6
    finally:
        tracemalloc.stop()


def test_a_high_power_of_the_divisors():
    for n in 7, 12:
        assert ntheory.divisor_sigma(n, 10**4) == sum(d**10**4 for d in sympy.divisors(n))


@on_both
def test_an_ith_beyond_counting_is_left_to_sympy(backend):
    answers = answers_of(registry.load(backend))
    assert [answers.nextprime(5, ith) for ith in (10**30, 10**400)] == [OUT_OF_RANGE] * 2


@on_both
def test_a_long_primorial_is_made_in_steps(backend, monkeypatch):
    bounds, primorial = [], gmpy2.primorial
    monkeypatch.setattr(primes, "_PRIMORIAL_AT_ONCE", 5000)
    monkeypatch.setattr(gmpy2, "primorial", lambda n: bounds.append(n) or primorial(n))
    with sh.installed(backend, functions=True):
        for n in 4999, 5000, 5003, 100002, 100003:
            assert sympy.primorial(n, nth=False) == primorial(n)
        assert sympy.primorial(10**4) == primorial(104729)
    assert max(bounds) < 5000


@on_both
def test_a_long_search_gives_no_warning(backend, monkeypatch):
    p, q = sympy.nextprime(10**10), sympy.nextprime(10**30)
    monkeypatch.setattr(splitting, "_LONG_SECONDS", 0)
    monkeypatch.setattr(flint, "_load", lambda: None)
    splitting._warn_without_flint.cache_clear()
    with sh.installed(backend, functions=True), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sympy.factorint(p * q) == {p: 1, q: 1}
