"""Every backend, method and instruction set against the others and against sympy."""

import random
from itertools import pairwise
from math import isqrt

import divisor_cases
import oracles
import pytest
import sympy
from oracles import LEAST_MEMORY, METHODS

import sympy_helfgott as sh
from sympy_helfgott import _kernel
from sympy_helfgott._backends import registry
from sympy_helfgott._backends.contract.block import Block
from sympy_helfgott._backends.contract.pieces import each_dict
from sympy_helfgott._backends.contract.thread_pool import ThreadPool

RANGES = [sh.primerange_interval, sh.factorint_interval, sh.mobius_range, sh.liouville_range]


def ours(a, b, **options):
    return [list(function(a, b, **options)) for function in RANGES]


def sympys(a, b):
    functions = oracles.factors, oracles.mobius, oracles.liouville
    return [oracles.primes(a, b), *(list(map(function, range(a, b))) for function in functions)]


def implied_by(dicts, a):
    """All four answers, from factorizations that are first verified without any sieve."""
    assert [oracles.product(factors) for factors in dicts] == list(range(a, a + len(dicts)))
    assert all(map(sympy.isprime, {p for factors in dicts for p in factors}))
    signs = [(-1) ** sum(factors.values()) for factors in dicts]
    return [
        [n for n, factors in enumerate(dicts, a) if factors == {n: 1}],
        dicts,
        [sign * (sum(f.values()) == len(f)) for sign, f in zip(signs, dicts, strict=True)],
        signs,
    ]


@pytest.mark.parametrize("method", METHODS)
def test_gmpy2_on_random_windows(method):
    rng = random.Random(11)
    for _ in range(25):
        a = int(10 ** rng.uniform(0, 11))
        b = a + rng.randrange(1, 150)
        assert ours(a, b, backend="gmpy2", method=method) == sympys(a, b)


@pytest.mark.parametrize("method", METHODS)
def test_native_on_random_windows(method, instruction_set):
    rng = random.Random(11)
    for _ in range(40):
        a = int(10 ** rng.uniform(0, 14))
        b = a + rng.randrange(1, 100)
        assert ours(a, b, backend="native", method=method) == sympys(a, b)


@pytest.mark.parametrize("seed", range(6))
def test_random_splits(seed, instruction_set):
    rng = random.Random(seed)
    a = int(10 ** rng.uniform(2.5 * seed, 2.5 * seed + 2.5))
    b = a + rng.randrange(10000, 40000)
    expected = implied_by(list(sh.factorint_interval(a, b)), a)
    joined = [[], [], [], []]
    for low, high in pairwise(sorted([a, b, *rng.sample(range(a, b), 5)])):
        options = {
            "backend": rng.choice(["native"] * 5 + ["gmpy2"] * (a < 10**10)),
            "method": rng.choice(METHODS),
            "threads": rng.randrange(1, 5),
            "max_memory": rng.choice([LEAST_MEMORY, 2**20, None]),
        }
        for whole, part in zip(joined, ours(low, high, **options), strict=True):
            whole += part
    assert joined == expected


@pytest.mark.parametrize("bits", [32, 53, 63, 64, 120])
def test_densely_around_a_power_of_two(bits, instruction_set):
    edge, reach = 2**bits, 12 if bits == 120 else 700
    a, b = edge - reach, edge if bits == 120 else edge + reach
    expected = implied_by(list(sh.factorint_interval(a, b, backend="native")), a)
    for method in METHODS[: 1 if bits == 120 else 3 if bits <= 53 else 2]:
        assert ours(a, b, backend="native", method=method) == expected, method
    for low in range(edge - 4, min(edge + 2, b)):
        for high in range(low + 1, min(edge + 3, b + 1)):
            found = ours(low, high, backend="native", method="partial")
            assert found == implied_by(expected[1][low - a : high - a], low)


@pytest.mark.parametrize("bits", [32, 53, 63, 64])
def test_gmpy2_around_a_power_of_two(bits):
    a, b = 2**bits - 150, 2**bits + 150
    assert ours(a, b, backend="gmpy2") == ours(a, b, backend="native")


def in_one_block(a, b, method, bound, threads=1):
    """The planner would never choose such low bounds, which are the hardest for the lattice."""
    native, pool = registry.load("native"), ThreadPool(threads, 2**16)
    block = Block("primes", a, b, method, bound)
    signs = [
        [v for piece in native.sieve_signs(block._replace(kind=kind), pool) for v in piece.values]
        for kind in ("mobius", "liouville")
    ]
    return [
        [p for piece in native.sieve_primes(block, pool) for p in piece.between(piece.a, piece.b)],
        list(each_dict(native.sieve_factors(block._replace(kind="factors"), pool))),
        *signs,
    ]


def test_blocks_with_the_least_bounds(instruction_set):
    builds = _kernel.instruction_sets()  # they share out the windows
    for a, b, bound in list(divisor_cases.windows())[builds.index(instruction_set) :: len(builds)]:
        found = in_one_block(a, b, "helfgott", bound)
        assert found == implied_by(found[1], a), (a, b, bound)


@pytest.mark.parametrize("a", [10**9, 10**14, 10**17])
def test_threads_share_a_block_with_the_least_bound(a):
    b = a + 40001
    found = in_one_block(a, b, "helfgott", divisor_cases.least_bound(b), threads=3)
    assert found == implied_by(found[1], a)


@pytest.mark.parametrize("bound", [0, 1, 2, 3, 47, 1024, 20000])
def test_any_bound_serves_the_partial_method(bound):
    for a in 1, 1000, 10**9:
        assert in_one_block(a, a + 300, "partial", bound) == sympys(a, a + 300)


def test_squares_on_either_side_of_every_bound():
    """s·p² takes one of three paths, by the size of p against 2·n^(1/3) and the bound."""
    rng = random.Random(8)
    for _ in range(120):
        p = sympy.nextprime(int(10 ** rng.uniform(2, 6)))
        n = p * p * max(1, int(p * rng.choice([2, 1, 1 / 7.9, 1 / 8.1, 1e-2, 0]) + rng.random()))
        if not 10**4 < n < 10**16:
            continue
        a, b = rng.choice([(n, n + 40), (n - 39, n + 1)])
        bound = max(divisor_cases.least_bound(b), rng.choice([0, p - 1, p, 3 * p]))
        found = in_one_block(a, b, "helfgott", min(bound, isqrt(b - 1)))
        assert found == implied_by(found[1], a), (n, bound)


@pytest.mark.parametrize("bound", [16411, 20011])
def test_a_stored_prime_that_is_the_bound_itself(bound):
    for n in 6 * bound**2, bound * 100003, 5 * bound * sympy.nextprime(bound):
        for method in "helfgott", "partial":
            assert in_one_block(n, n + 3, method, bound) == sympys(n, n + 3)


@pytest.mark.parametrize("a", [10**21, 2**70, 10**29, 2**120 - 10**6])
def test_the_classical_stage_at_great_heights(a, instruction_set):
    """Its first multiples come from floats, a digit of 48 bits at a time."""
    limit = 300000
    expected = [[] for _ in range(4000)]
    for p in sympy.sieve.primerange(limit + 1):
        for i in range(-a % p, 4000, p):
            expected[i].append(p)
    found = sh.factorint_interval(a, a + 4000, limit=limit, backend="native")
    assert [[p for p in factors if p <= limit] for factors in found] == expected
