"""Options and bounds are checked at the call, and every refusal names its cause."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import oracles
import pytest
import sympy

import sympy_helfgott as sh
from sympy_helfgott import arrays
from sympy_helfgott._backends import registry
from sympy_helfgott._backends.contract import primality

GENERATORS = [getattr(sh, name) for name in sh.__all__ if name.endswith(("_range", "_interval"))]
GENERATORS[GENERATORS.index(sh.multiplicative_range)] = partial(sh.multiplicative_range, pow)
GENERATORS += [sh.prime_gaps, sh.prime_tuplets]
SCANS = [sh.count_primes, sh.mobius_sum, sh.liouville_sum, partial(sh.mertens_scan, start=0)]
ARRAYS = [getattr(arrays, name) for name in arrays.__all__ if name.islower()]
EVERYTHING = [*GENERATORS, *SCANS, *ARRAYS, partial(sh.plan, "primes")]


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        ("10", TypeError),
        ([10], TypeError),
        (True, TypeError),
        (3j, TypeError),
        (sympy.Symbol("x"), TypeError),
        (math.nan, ValueError),
        (sympy.nan, ValueError),
        (sympy.I, ValueError),
        (sympy.zoo, ValueError),
    ],
    ids=repr,
)
def test_bad_bounds(bad, error):
    for function in EVERYTHING:
        with pytest.raises(error, match=r"^a must be a real number"):
            function(bad, 20)
        with pytest.raises(error, match=r"^b must be a real number"):
            function(1, bad)


def test_infinite_bounds():
    for function in EVERYTHING:
        with pytest.raises(ValueError, match="a must be finite"):
            function(-math.inf, 20)
    for function in SCANS + ARRAYS:
        with pytest.raises(ValueError, match="b must be finite"):
            function(1, sympy.oo)


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"backend": "fast"}, ValueError, "unknown backend 'fast'.*native, gmpy2, sympy"),
        ({"backend": 3}, TypeError, "backend"),
        ({"method": "best"}, ValueError, "method.*'helfgott'"),
        ({"method": None}, TypeError, "method"),
        ({"proof": "no"}, TypeError, "proof"),
        ({"threads": 0}, ValueError, "threads.*at least 1"),
        ({"threads": 1.5}, TypeError, "threads"),
        ({"max_memory": 1000}, ValueError, "max_memory.*at least 131072"),
        ({"max_memory": "1G"}, TypeError, "max_memory"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"thread": 2}, TypeError, "'thread'.*threads"),
    ],
    ids=str,
)
def test_bad_options(options, error, cause):
    for function in EVERYTHING:
        for b in 20, 1:
            with pytest.raises(error, match=cause):
                function(1, b, **options)


def test_options_of_the_scans():
    with pytest.raises(TypeError, match="scans only"):
        sh.mobius_range(1, 20, checkpoint="state.json")
    with pytest.raises(TypeError, match="executor"):
        sh.count_primes(1, 20, executor=ThreadPoolExecutor)
    with pytest.raises(TypeError, match="checkpoint must be a path"):
        sh.count_primes(1, 20, checkpoint=3)
    for name in "executor", "checkpoint":
        with pytest.raises(TypeError, match=f"{name} must be"):
            sh.plan("count", 1, 20, **{name: 3})


def test_a_plan_refuses_what_the_negative_numbers_would():
    for call in sh.factorint_interval, partial(sh.plan, "factors"):
        with pytest.raises(ValueError, match="works up to"):
            call(-(2**100), float("inf"), method="classical")


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (partial(sh.divisor_sigma_range, 1, 9, -1), ValueError, "k must"),
        (partial(sh.divisor_sigma_range, 1, 9, 0.5), TypeError, "k must"),
        (partial(sh.divisor_sigma_range, 1, 9, 10**30), ValueError, "k=.*max_memory"),
        (partial(sh.multiplicative_range, 1, 1, 9), TypeError, "f must"),
        (partial(sh.prime_gaps, 1, 9, "2"), TypeError, "min_gap"),
        (partial(sh.prime_tuplets, 1, 9, 2), TypeError, "pattern"),
        (partial(sh.prime_tuplets, 1, 9, (0, 2.5)), TypeError, "pattern"),
        (partial(sh.prime_tuplets, 1, 9, ()), ValueError, "pattern"),
        (partial(sh.factorint_interval, 1, 9, "5"), TypeError, "limit"),
        (partial(sh.plan, "sums", 1, 9), ValueError, "kind"),
    ],
)
def test_bad_arguments(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize(
    ("a", "options", "cause"),
    [
        (2**120, {"backend": "native", "method": "helfgott"}, r"2\^120.*'partial'"),
        (10**40, {"method": "helfgott"}, r"2\^120.*'partial'"),
        (10**30, {"method": "classical"}, r"2\^84.*'helfgott'"),
        (100, {"backend": "sympy", "method": "helfgott"}, "no method 'helfgott'"),
    ],
)
def test_a_named_choice_is_binding(a, options, cause):
    for function in *GENERATORS, *SCANS:
        with pytest.raises(ValueError, match=cause):
            function(a, a + 10, **options)
    with pytest.raises(ValueError, match=cause):
        sh.factorint_interval(-a - 10, 5, **options)


def test_an_endless_generator_goes_past_the_narrow_kernel():
    expected = oracles.primes(2**120 - 500, 2**120 + 500)
    found = sh.primerange_interval(2**120 - 500, math.inf, backend="native")
    assert [next(found) for _ in expected] == expected


def test_too_little_memory_for_the_job():
    with pytest.raises(ValueError, match=r"too small.*with max_memory=\d+"):
        sh.count_primes(10**30, 10**30 + 10**11, method="helfgott", max_memory=2**18)


@pytest.mark.parametrize("options", [{}, {"max_memory": 2**18}, {"backend": "gmpy2"}], ids=str)
@pytest.mark.parametrize("k", [21, 27, 30, 35])
def test_memory_is_no_reason_to_refuse_when_no_method_is_named(k, options):
    for end in 10**k + 10**12, 2 * 10**k, math.inf:
        assert next(sh.factorint_interval(10**k, end, **options)) == {2: k, 5: k}
        assert next(sh.mobius_range(10**k, end, **options)) == 0
        assert sh.plan("primes", 10**k, end, **options).seconds > 0


def test_the_order_of_the_ways_to_name_a_backend(monkeypatch):
    def chosen(**options):
        return sh.plan("primes", 1, 100, **options).backend

    assert chosen() == "native"
    monkeypatch.setenv("SYMPY_HELFGOTT_BACKEND", "sympy")
    assert chosen() == "sympy"
    with sh.use_backend("gmpy2"):
        assert (chosen(), chosen(backend="native")) == ("gmpy2", "native")
        elsewhere = []
        thread = threading.Thread(target=lambda: elsewhere.append(chosen()))
        thread.start()
        thread.join()
        assert elsewhere == ["sympy"]
    assert chosen() == "sympy"


def test_the_backend_is_chosen_at_the_call(monkeypatch):
    with sh.use_backend("sympy"):
        bound_to_sympy = sh.primerange_interval(10**20, math.inf)
    monkeypatch.setattr(type(registry.load("sympy")), "_sieve_primes", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        next(bound_to_sympy)


@pytest.mark.parametrize("name", ["BACKEND", "THREADS", "ISA"])
def test_bad_environment(monkeypatch, name):
    monkeypatch.setenv(f"SYMPY_HELFGOTT_{name}", "many")
    with pytest.raises(ValueError, match="'many'"):
        sh.count_primes(1, 100)


class TestProof:
    @pytest.fixture(autouse=True)
    def _without_flint(self, monkeypatch):
        monkeypatch.setattr(primality, "flint_available", lambda: False)

    @pytest.mark.parametrize("backend", ["native", "gmpy2", "sympy"])
    def test_by_thirteen_bases(self, backend):
        a, b = primality.DETERMINISTIC_BELOW - 400, primality.DETERMINISTIC_BELOW
        found = sh.primerange_interval(a, b, proof=True, backend=backend)
        assert list(found) == oracles.primes(a, b)
        assert sh.plan("primes", a, b, proof=True, backend=backend).proven
        assert not sh.plan("primes", a, b, backend=backend).proven

    def test_by_sieving(self):
        assert sh.plan("primes", 10**25, 10**25 + 10**10, proof=True)[1:3] == ("helfgott", True)
        assert sh.plan("primes", 10**30, 10**30 + 9, method="helfgott", proof=True).proven

    @pytest.mark.parametrize(
        ("a", "options", "cause"),
        [
            (10**100, {}, "python-flint.*proof=False"),
            (10**33, {}, "python-flint.*method='helfgott' to sieve for about"),
            (10**25, {"method": "partial"}, "python-flint.*method='helfgott'"),
            (10**25, {"backend": "sympy"}, "python-flint"),
        ],
    )
    def test_refused_at_once(self, a, options, cause):
        for function in *GENERATORS, *SCANS:
            with pytest.raises(ValueError, match=cause):
                function(a, a + 100, proof=True, **options)

    def test_refused_with_no_end_if_the_first_value_would_take_long(self):
        for function in GENERATORS:
            with pytest.raises(ValueError, match="method='helfgott' to sieve for about"):
                function(10**30, math.inf, proof=True)
        assert next(sh.primerange_interval(10**24, math.inf, proof=True)) == 10**24 + 7

    @pytest.mark.parametrize("backend", ["native", "gmpy2", "sympy"])
    def test_every_large_prime_goes_to_flint(self, monkeypatch, backend):
        confirmed = []
        monkeypatch.setattr(primality, "flint_available", lambda: True)
        monkeypatch.setattr(primality, "confirm", confirmed.append)
        p = 10**30 + 57
        for function in sh.primerange_interval, sh.factorint_interval, sh.mobius_range:
            assert list(function(p, p + 1, proof=True, backend=backend)) in ([p], [{p: 1}], [-1])
        assert confirmed == [p] * 3


def test_proof_by_flint():
    pytest.importorskip("flint")
    found = sh.primerange_interval(10**100, 10**100 + 1000, proof=True)
    assert [p - 10**100 for p in found] == [267, 949]
    assert sh.mobius_sum(10**30, 10**30 + 300, proof=True) == -17
