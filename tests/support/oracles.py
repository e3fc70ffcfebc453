"""Right answers that owe nothing to the package, and the ways to run it."""

from functools import cache
from math import prod

import pytest
import sympy

METHODS = ["auto", "helfgott", "classical", "partial"]

SIEVES = [
    pytest.param({"backend": backend, "method": method}, id=f"{backend}-{method}")
    for backend in ("native", "gmpy2")
    for method in METHODS
]
WAYS = [*SIEVES, pytest.param({"backend": "sympy"}, id="sympy")]
LEAST_MEMORY = 128 * 2**10


@cache
def factors(n):
    return dict(sorted(sympy.factorint(n).items()))


def primes(a, b):
    return [n for n in range(a, b) if sympy.isprime(n)]


def liouville(n):
    return (-1) ** sum(factors(n).values())


def mobius(n):
    return liouville(n) if all(e == 1 for e in factors(n).values()) else 0


def product(factorization):
    return prod(p**e for p, e in factorization.items())
