"""The native backend past 2^120."""

import math
import warnings
from itertools import pairwise

import gmpy2
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott._backends import registry
from sympy_helfgott._backends.contract import flint
from sympy_helfgott._backends.contract.thread_pool import ThreadPool
from sympy_helfgott._backends.gmpy2 import splitting
from sympy_helfgott._backends.native.wide_factors import KernelSplitter

HARD = (sympy.nextprime(10**13), sympy.nextprime(10**30))


def primes_of(numbers):
    return [n for n in numbers if gmpy2.is_prime(n)]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("a", "width"),
    [(2**120 - 5000, 20000), (10**40, 10**5), (2**344 - 9000, 18000), (10**150 + 1, 8000)],
    ids=["2^120", "10^40", "2^344", "10^150"],
)
def test_primes(a, width, threads):
    options, expected = {"backend": "native", "threads": threads}, primes_of(range(a, a + width))
    assert list(sh.primerange_interval(a, a + width, **options)) == expected
    assert sh.count_primes(a, a + width, max_memory=2**18, **options) == len(expected)


@pytest.mark.parametrize(
    ("a", "width"), [(10**40, 10**5), (10**110, 2 * 10**4)], ids=["kernel", "GMP"]
)
def test_long_gaps_are_found_by_skipping(a, width):
    backend, primes = registry.load("native").at(a), primes_of(range(a, a + width))
    pieces = backend.sieve_primes(
        backend.skipping_block(a, a + width, 600, False), ThreadPool(2, 2**16)
    )
    kept = [p for piece in pieces for p in piece.between(piece.a, piece.b)]
    assert set(kept) < set(primes)
    assert (kept[0], kept[-1]) == (primes[0], primes[-1])
    long = [[(p, q) for p, q in pairwise(some) if q - p >= 600] for some in (kept, primes)]
    assert long[0] == long[1] != []


def test_a_progression_and_twins():
    a, options = 10**50 + 1, {"backend": "native"}
    terms = range(a, a + 3 * 10**6, 1000)
    assert list(sh.primerange_interval(a, terms.stop, step=1000, **options)) == primes_of(terms)
    twins = [p for p in primes_of(range(a, a + 10**5)) if gmpy2.is_prime(p + 2)]
    assert list(sh.prime_tuplets(a, a + 10**5, (0, 2), **options)) == twins != []


def test_it_is_the_default_at_any_height():
    assert {sh.plan("primes", 10**k, 10**k + 10).backend for k in (37, 100, 1000)} == {"native"}
    terms = range(10**40, 10**40 + 500)
    assert registry.load("native").primes(terms.start, terms.stop) == primes_of(terms)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("step", [1, -1, 3, 10**12 + 1])
def test_factors_and_signs(step, threads):
    terms = range(2**120 - 4 * step, 2**120 + 14 * step, step)
    bounds, options = (terms.start, terms.stop), {"step": step, "threads": threads}
    found = list(sh.factorint_interval(*bounds, backend="native", **options))
    assert [math.prod(p**e for p, e in factors.items()) for factors in found] == list(terms)
    for factors in found:
        assert list(factors) == primes_of(sorted(factors))
        assert all(type(x) is int for pair in factors.items() for x in pair)
    signs = [(-1) ** sum(factors.values()) for factors in found]
    assert list(sh.liouville_range(*bounds, **options)) == signs
    mobius = [sign * (max(f.values()) == 1) for sign, f in zip(signs, found, strict=True)]
    assert list(sh.mobius_range(*bounds, **options)) == mobius


def test_every_part_that_fits_goes_to_the_kernel(monkeypatch):
    monkeypatch.setattr(splitting, "curve", lambda *_: pytest.fail("a curve ran in Python"))
    monkeypatch.setattr(flint, "can_prove", lambda: False)
    factors = {2: 3000, 10007: 50, HARD[0]: 2, HARD[1]: 2}
    n = math.prod(p**e for p, e in factors.items())
    assert list(sh.factorint_interval(n, n + 1)) == [factors]


def test_a_small_square_spares_mobius_the_search():
    n = 9 * sympy.nextprime(3**100) * sympy.nextprime(5**70)
    assert list(sh.mobius_range(n, n + 1)) == [0]


def test_a_proof_is_still_owed(monkeypatch):
    a = 10**40
    monkeypatch.setattr(flint, "can_prove", lambda: False)
    with pytest.raises(ValueError, match="install python-flint"):
        sh.count_primes(a, a + 500, proof=True, backend="native")
    proven = []
    monkeypatch.setattr(flint, "can_prove", lambda: True)
    monkeypatch.setattr(flint, "proves_prime", lambda n: not proven.append(n))
    found = list(sh.primerange_interval(a, a + 500, proof=True, backend="native"))
    assert found == proven == primes_of(range(a, a + 500))
    n = math.prod(HARD)
    assert list(sh.liouville_range(n, n + 1, proof=True, backend="native")) == [1]
    assert proven[-1] == HARD[1]


def test_flint_gets_what_the_curves_leave(monkeypatch):
    p, q, asked = sympy.nextprime(2**66 // 3), sympy.nextprime(2**67 // 7), []
    monkeypatch.setattr("sympy_helfgott._backends.native.wide_factors._BITS_PAST_A_THIRD", 0)
    monkeypatch.setattr(flint, "can_split", lambda n: True)
    monkeypatch.setattr(flint, "divisor", lambda n, bits: asked.append(n) or p)
    assert splitting.split(6 * p * q, False, splitter=KernelSplitter()) == {2: 1, 3: 1, p: 1, q: 1}
    assert asked == [p * q]


@pytest.fixture
def _every_search_is_long(monkeypatch):
    monkeypatch.setattr(splitting, "_LONG_SECONDS", 0)
    monkeypatch.setattr(splitting, "_TURN_SECONDS", 0)
    monkeypatch.setattr(flint, "_load", lambda: None)
    splitting._warn_without_flint.cache_clear()
    yield
    splitting._warn_without_flint.cache_clear()


@pytest.mark.usefixtures("_every_search_is_long")
@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_a_long_search_names_the_extra_once(backend):
    n = math.prod(HARD)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(2):
            assert list(sh.factorint_interval(n, n + 1, backend=backend)) == [
                dict.fromkeys(HARD, 1)
            ]
    (warning,) = caught
    assert "'flint' extra" in str(warning.message)
    assert warning.filename == __file__
