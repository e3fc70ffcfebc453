"""The conformance check passes our backends and catches each usual kind of fault."""

from math import isqrt

import fake_backends
import gmpy2
import pytest
import sympy
from fake_backends import ByTrial, trial_division

from sympy_helfgott import available_backends, check_backend, installed
from sympy_helfgott._cli.main import main


@pytest.fixture(scope="module", autouse=True)
def _fakes(tmp_path_factory):
    with fake_backends.registered(tmp_path_factory.mktemp("site")):
        yield


def backend_with(**methods):
    return type("Faulty", (), {name: staticmethod(method) for name, method in methods.items()})


def primes_where(is_prime):
    return backend_with(primes=lambda a, b: filter(is_prime, range(a, b)))


def passes_twelve_bases(n):
    bases = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
    return n in bases or (n > 1 and all(n % p and gmpy2.is_strong_prp(n, p) for p in bases))


def sieve_that_stops_short(a, b):
    small = range(2, isqrt(b - 2) + 1)  # must reach isqrt(b - 1)
    return [n for n in range(max(a, 2), b) if all(n % d or n == d for d in small)]


@pytest.mark.parametrize("name", ["native", "gmpy2", "sympy"])
def test_our_backends_conform(name):
    if available_backends()[name].startswith("unavailable"):
        pytest.skip("built without a compiler")
    report = check_backend(name)
    assert (report.ok, report.kinds) == (True, ("primes", "factors", "mobius")), str(report)
    assert report.checked > 9000


@pytest.mark.parametrize("backend", ["bytrial", ByTrial, ByTrial()])
def test_a_name_a_class_or_an_instance(backend):
    report = check_backend(backend, below=2000)
    assert (report.ok, report.checked) == (True, 1999)
    assert str(report).lower().startswith("ok: backend 'bytrial' against sympy on 1,999 integers")


@pytest.mark.parametrize(
    ("backend", "below", "first"),
    [
        (primes_where(lambda n: n == 1 or sympy.isprime(n)), None, 1),
        (primes_where(passes_twelve_bases), None, 318665857834031151167461),
        (primes_where(lambda n: sympy.isprime(n % 2**64)), None, 2**64 + 2),
        (primes_where(lambda n: sympy.isprime(int(float(n)))), None, 2**53 + 5),
        (backend_with(primes=sieve_that_stops_short), 5000, 4),
        (
            backend_with(mobius=lambda a, b: [(-1) ** len(trial_division(n)) for n in range(a, b)]),
            99,
            4,
        ),
        (
            backend_with(
                factors=lambda a, b: [dict.fromkeys(trial_division(n), 1) for n in range(a, b)]
            ),
            99,
            4,
        ),
    ],
)
def test_a_wrong_answer_is_caught(backend, below, first):
    report = check_backend(backend, below)
    assert not report.ok
    assert report.mismatches[0].n == first
    assert f"({first}): got" in str(report)


@pytest.mark.parametrize(
    ("backend", "cause"),
    [
        (backend_with(primes=lambda a, b: sympy.primerange(a, b + 1)), "outside the block"),
        (backend_with(primes=lambda a, b: list(sympy.primerange(a, b))[::-1]), "out of order"),
        (backend_with(primes=lambda a, b: map(float, sympy.primerange(a, b))), "float"),
        (backend_with(mobius=lambda a, b: [0] * (b - a + 1)), "too many"),
        (backend_with(factors=lambda a, b: [[2]] * (b - a)), "not a dict"),
        (backend_with(factors=lambda a, b: 1 / 0), "ZeroDivisionError"),
    ],
)
def test_a_wrong_form_or_an_exception_is_reported(backend, cause):
    report = check_backend(backend, below=100)
    assert not report.ok
    assert cause in str(report)


def test_a_wrong_backend_is_caught_while_installed():
    with installed("noprimes"):
        assert not check_backend("noprimes", below=100).ok
        assert check_backend("bysympy", below=2000).ok


def test_what_is_no_backend_is_refused():
    with pytest.raises(TypeError, match="none of primes, factors and mobius"):
        check_backend(object())
    with pytest.raises(ValueError, match="nonesuch"):
        check_backend("nonesuch")
    with pytest.raises(ValueError, match="below"):
        check_backend("sympy", below=1)


@pytest.mark.parametrize(("name", "status"), [("onlyprimes", 0), ("noprimes", 1)])
def test_the_command(capfd, name, status):
    assert main(["backends", "--check", name]) == status
    assert f"backend {name!r} against sympy" in capfd.readouterr().out
