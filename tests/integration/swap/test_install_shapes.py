"""The swap on other versions of sympy, imitated by patching the installed one."""

from array import array
from bisect import bisect_left
from math import isqrt

import pytest
import sympy
from sympy.ntheory import generate

from sympy_helfgott import Sieve, crosscheck, install, installed, uninstall


class Development:
    """What sympy's development version changes: arrays are passed around, and replaced."""

    def _primerange(self, a, b, _list):
        small = _list[: bisect_left(_list, isqrt(b) + 1)]
        return (n for n in range(a + 1, b) if all(n % p for p in small))

    def _extend(self, n):
        primes = self._list
        done = primes[-1]
        while done < n:
            end = min(n, done * done)
            primes, done = primes + array("L", self._primerange(done, end + 1, primes)), end
        self._list = primes
        return primes

    def _extend_to_no(self, i):
        primes = self._list
        while len(primes) < i:
            primes = self._extend(primes[-1] * 3 // 2)
        return primes

    def extend(self, n):
        self._extend(int(n))


def development_primerange(a, b=None):
    a, b = (2, a) if b is None else (max(a, 2), b)
    primes = sympy.sieve._list
    yield from (p for p in primes if a <= p < b)
    tail = min(b, primes[-1] ** 2)
    yield from sympy.sieve._primerange(max(a - 1, primes[-1]), tail, primes)
    yield from filter(sympy.isprime, range(max(a, tail), b))


@pytest.fixture(autouse=True)
def _fresh_sympy():
    sympy.sieve._reset()
    yield
    uninstall()


@pytest.fixture
def development(monkeypatch):
    for name in ("_primerange", "_extend", "_extend_to_no", "extend"):
        monkeypatch.setattr(sympy.Sieve, name, getattr(Development, name), raising=False)
    monkeypatch.setattr(generate, "sympy", sympy, raising=False)
    monkeypatch.setattr(generate.primerange, "__code__", development_primerange.__code__)


def test_the_development_shape(development):
    sieve = sympy.sieve
    expected = list(filter(sympy.isprime, range(5000)))
    assert list(sympy.primerange(5000)) == expected
    with installed():
        held = sieve._list
        assert list(sieve._primerange(14, 100, held)) == expected[6:25]
        assert list(sieve._primerange(14, 100, _list=held)) == expected[6:25]
        assert sieve._extend(1000) is sieve._list
        assert list(sieve._extend_to_no(500)[:500]) == expected[:500]
        assert list(held) == expected[:6]
        assert list(sympy.primerange(5000)) == list(sieve.primerange(5000)) == expected
        assert 10**18 + 3 in sieve
    assert generate.primerange.__code__ is development_primerange.__code__
    assert sieve._extend(30) == array("L", expected[:10])


def test_the_development_code_runs_when_we_call_sympy(development):
    hard = 100003 * 1000003 * 70001
    with installed("sympy"):
        assert list(sympy.sieve.mobiusrange(hard, hard + 1)) == [-1]
        assert crosscheck(10**13, 10**13 + 30, backend="gmpy2").ok


def test_our_sieve_on_the_development_base_class(development):
    assert Sieve()[1000] == 7919


@pytest.mark.parametrize(
    ("target", "name", "value", "cause"),
    [
        (sympy.Sieve, "_primerange", lambda self, a, b, step: (), r"takes \(a, b, step\)"),
        (sympy.Sieve, "_extend", lambda self, n, lock: (), r"_extend takes \(n, lock\)"),
        (sympy.sieve, "_list", [2, 3, 5, 7], "_list is not an array"),
        (sympy.sieve, "_list", array("L", [3, 5, 7]), "_list is not an array of the first"),
        (sympy.sieve, "__class__", type("Other", (sympy.Sieve,), {}), "is a Other"),
        (generate, "primerange", lambda a, b=None: iter(()), "primerange is not a plain"),
    ],
)
def test_an_unknown_shape_is_refused(monkeypatch, target, name, value, cause):
    code = sympy.primerange.__code__
    monkeypatch.setattr(target, name, value, raising=False)
    with pytest.raises(RuntimeError, match=f"sympy {sympy.__version__}: .*{cause}"):
        install()
    assert not isinstance(sympy.sieve, Sieve)
    assert sympy.primerange.__code__ is code


def test_a_missing_method_is_refused(monkeypatch):
    monkeypatch.delattr(sympy.Sieve, "_primerange")
    with pytest.raises(RuntimeError, match="Sieve has no _primerange"):
        install()
