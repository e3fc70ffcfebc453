"""Huge numbers that sympy factors at once need no search here, and ``limit=`` sees powers."""

import math
import random

import pytest
import sympy
from gmpy2 import is_prime, next_prime

import sympy_helfgott as sh
from sympy_helfgott._backends.contract import flint
from sympy_helfgott._backends.gmpy2 import sieves, splitting
from sympy_helfgott._cli.main import main

BACKENDS = ["native", "gmpy2", "sympy"]


def after(n):
    return int(next_prime(n))


def once(*primes):
    return dict.fromkeys(primes, 1)


def smooth_below(B, seed):
    """A prime p such that p − 1 is a product of distinct primes from B/2 to B, and 2."""
    rng, primes = random.Random(seed), list(sympy.primerange(B // 2, B))
    while not is_prime(p := 2 * math.prod(rng.sample(primes, 14)) + 1):
        pass
    return p


P, Q = after(10**150), after(7 * 10**100)
SHAPES = {
    "primorial": once(*sympy.primerange(5000)),
    "factorial": sympy.factorint(sympy.factorial(3000, evaluate=False)),
    "scattered primes": once(*map(after, range(10**4, 10**6, 5000))),
    "power of two": {2: 30000},
    "prime exponent": {1009: 3001},
    "power times small": {2: 1, 5003: 1, Q: 30},
    "composite root": {P: 6, after(P): 6},
    "unequal powers": {after(10**7): 20, after(10**8): 11},
    "close": once(P, after(P)),
    "close, at sympy's last step": once(P, after(P + 6 * 10**75)),
    "close times small": once(2, 3, 1009, 2003, P, after(P)),
    "close, one of them composite": once(2, 5003, Q, after(5003 * Q)),
    "prime times small": once(2, 3, 10007, 2**1279 - 1),
    "smooth p - 1": once(smooth_below(7000, 1), P),
    "smooth p - 1 twice": once(smooth_below(1000, 1), smooth_below(3000, 2), Q),
    "Mersenne factor": once(2**521 - 1, Q),
}


@pytest.fixture
def _no_search(monkeypatch):
    for module, name in (splitting, "curve"), (flint, "divisor"):
        monkeypatch.setattr(module, name, lambda *_: pytest.fail("a long search began"))


@pytest.mark.usefixtures("_no_search")
@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape):
    factors = SHAPES[shape]
    n, sign = math.prod(p**e for p, e in factors.items()), (-1) ** sum(factors.values())
    (found,) = sh.factorint_interval(n, n + 1)
    assert list(found.items()) == sorted(factors.items())
    assert all(type(x) is int for pair in found.items() for x in pair)
    assert list(sh.liouville_range(n, n + 1)) == [sign]
    assert list(sh.mobius_range(n, n + 1)) == [sign if max(factors.values()) == 1 else 0]


def test_a_smooth_number_is_never_tested(monkeypatch):
    monkeypatch.setattr(splitting, "is_prime", lambda *_: pytest.fail("a test was made"))
    assert splitting.split(math.factorial(3000), False) == SHAPES["factorial"]


def test_a_high_limit_is_not_sieved_for_an_easy_number(monkeypatch):
    monkeypatch.setattr(sieves, "prime_segments", lambda _: pytest.fail("it was sieved"))
    n = 12 * 10007 * P
    assert list(sh.factorint_interval(n, n + 1, 10**9)) == [{2: 2, 3: 1, 10007: 1, P: 1}]


@pytest.mark.parametrize(("rest", "proof"), [(P * Q, False), (P, True)], ids=["hard", "unproven"])
def test_a_high_limit_is_sieved_otherwise(monkeypatch, rest, proof):
    bounds, segments = [], sieves.prime_segments
    monkeypatch.setattr(sieves, "prime_segments", lambda M: bounds.append(M) or segments(M))
    monkeypatch.setattr(flint, "can_prove", lambda: True)
    n = 999983 * rest
    assert list(sh.factorint_interval(n, n + 1, 10**6, proof=proof)) == [{999983: 1, rest: 1}]
    assert bounds == [10**6]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("limit", [-3, 1, 2, 3, 4, 5, 6, 7, 30])
def test_a_small_limit_gives_what_sympy_does(backend, limit):
    windows = [(-400, 1400)]
    for n in 3 * 101**7, 6 * (101 * 103) ** 4, 101**4 * 103**6, 101**2 * 103**3, 2 * 1009**9:
        windows += [(n, n + 1), (-n, 1 - n)]
    for a, b in windows:
        found = list(sh.factorint_interval(a, b, limit, backend=backend))
        assert found == [sympy_afresh(n, limit) for n in range(a, b)]


def sympy_afresh(n, limit, **form):
    """sympy 1.14 goes past the limit for a number that it has met before."""
    if hasattr(sympy, "factor_cache"):
        sympy.factor_cache.cache_clear()
    return sympy.factorint(n, limit, **form)


@pytest.mark.parametrize("form", [{}, {"multiple": True}, {"visual": True}])
@pytest.mark.parametrize(
    "n",
    [49, -3 * 101**7, 10 * (after(10**20) * after(10**25)) ** 6],
    ids=["49", "negative", "huge"],
)
def test_every_form_shows_the_power(form, n):
    assert list(sh.factorint_interval(n, n + 1, 5, **form)) == [sympy_afresh(n, 5, **form)]


def test_the_command_line_shows_the_power(capfd):
    main(["factor", "3*101^3", "--width", "1", "--limit", "5"])
    assert capfd.readouterr().out == "3090903: 3 101 101 101\n"
