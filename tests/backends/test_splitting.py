"""Splitting numbers that are built from known primes."""

import math
import random

import pytest
import sympy
from gmpy2 import mpz

from sympy_helfgott._backends.contract import flint
from sympy_helfgott._backends.gmpy2 import curves
from sympy_helfgott._backends.gmpy2.splitting import split


@pytest.fixture(params=["gmpy2", "flint"])
def library(request, monkeypatch):
    if request.param == "flint":
        pytest.importorskip("flint")
    monkeypatch.setattr(flint, "can_prove", lambda: request.param == "flint")


either_library = pytest.mark.usefixtures("library")


def check(factors, proof=False):
    found = split(math.prod(p**e for p, e in factors.items()), proof)
    assert list(found.items()) == sorted(factors.items())
    assert all(type(x) is int for pair in found.items() for x in pair)


@either_library
def test_every_small_number():
    for n in range(1, 5000):
        check(sympy.factorint(n))


@either_library
@pytest.mark.parametrize("proof", [False, True])
def test_random_products(proof):
    rng = random.Random(7)
    for _ in range(100):
        primes = [sympy.nextprime(rng.getrandbits(rng.randrange(2, 30))) for _ in range(3)]
        factors = {p: rng.choice([1, 1, 1, 2, 3]) for p in primes[: rng.randrange(1, 4)]}
        check(factors | {sympy.nextprime(rng.getrandbits(rng.randrange(2, 80))): 1}, proof)


@either_library
@pytest.mark.parametrize(
    "factors",
    [
        {2**89 - 1: 2},
        {2**61 - 1: 15},
        dict.fromkeys(sympy.primerange(10000, 10200), 1),
        {32384567: 1, 3908722277528449221749609969027: 1},  # python-flint 0.8 hangs on it
        {10**9 + 7: 3, 10**9 + 9: 1, 10**11 + 3: 2, 2**521 - 1: 1},
        {274177: 1, 67280421310721: 1},  # 2^64 + 1
        {193707721: 1, 761838257287: 1},  # 2^67 − 1
        {399165290221: 1, 798330580441: 1},  # a strong pseudoprime to 12 bases
    ],
)
def test_special_shapes(factors):
    check(factors)


def test_close_factors_need_no_search(monkeypatch):
    monkeypatch.setattr(flint, "can_prove", lambda: False)
    p = sympy.nextprime(10**60)
    check({p: 1, sympy.nextprime(p + 10**25): 1})


def test_a_long_search_gives_signs_of_life(monkeypatch):
    monkeypatch.setattr(flint, "can_prove", lambda: False)
    p, q, pulses = sympy.nextprime(10**11), sympy.nextprime(10**14), []
    assert split(p * q, False, lambda: pulses.append(None)) == {p: 1, q: 1}
    assert len(pulses) > 3


def test_curves_find_a_prime_when_their_orders_say_so():
    """A fault in either stage would only slow `split` down, so count the points instead."""
    p, B1 = 50021, 128
    n = mpz(p * (2**89 - 1))
    squares = {x * x % p for x in range(1, p)}
    stages = []
    for sigma in range(6, 18):
        u, v = sigma**2 - 5, 4 * sigma
        A = ((v - u) ** 3 * (3 * u + v) * pow(4 * u**3 * v, -1, p) - 2) % p
        cubic = [x * (x * x + A * x + 1) % p for x in range(p)]
        trace = 2 * sum(map(squares.__contains__, cubic)) - p + cubic.count(0)
        order = p + 1 + (trace if cubic[u**3 * pow(v, -3, p) % p] in squares else -trace)
        rest = order // math.gcd(order, math.lcm(*range(1, B1 + 1)))
        if rest == 1 or (sympy.isprime(rest) and B1 < rest < 45 * B1):
            assert curves.curve(n, sigma, B1) == p
            stages.append(1 if rest == 1 else 2)
    assert set(stages) == {1, 2}
