"""`install(functions=True)`: what it switches, what it restores, and what it leaves to sympy."""

import multiprocessing
import os
import subprocess
import sys

import pytest
import sympy
from sympy import factorint, totient
from sympy.ntheory import factor_, generate

import sympy_helfgott as sh
from sympy_helfgott._backends import registry
from sympy_helfgott._integration.functions import stand_ins
from sympy_helfgott._integration.functions.answers import answers_of
from sympy_helfgott._integration.functions.usage import Usage
from sympy_helfgott._integration.swap import installation

needs_cache = pytest.mark.skipif(not hasattr(sympy, "factor_cache"), reason="new in sympy 1.14")
P, Q = sympy.nextprime(10**60), sympy.nextprime(3 * 10**61)
SYMPYS_CODE = factorint.__code__


def swapped():
    assert (factorint.__code__ is not SYMPYS_CODE) == ("__new__" in vars(totient))
    return "__new__" in vars(totient)


def state():
    functions = [stand_ins.sympys(name) for name in stand_ins.FUNCTIONS] + [sympy.primerange]
    classes = [*map(stand_ins.sympys, stand_ins.CLASSES), getattr(factor_, "FactorCache", int)]
    return [(f.__code__, f.__kwdefaults__) for f in functions], [dict(vars(c)) for c in classes]


@pytest.fixture(autouse=True)
def _uninstalled():
    yield
    sh.uninstall()


def test_uninstall_restores_everything():
    totient(6), sympy.primepi(6)
    before = state()
    sh.install(functions=True)
    sh.install("gmpy2", functions=True)
    assert all(now != then for now, then in zip(state()[0], before[0], strict=True))
    sh.uninstall()
    assert state() == before


def test_the_functions_change_only_when_that_is_asked_for():
    sh.install()
    assert not swapped()
    with sh.installed(functions=True):
        sh.install("gmpy2")
        assert swapped()
        with sh.installed(functions=False):
            assert not swapped()
        with sh.installed():
            assert swapped()
    assert not swapped()
    with pytest.raises(TypeError, match="functions must be True or False"):
        sh.install(functions="yes")


def test_sympys_own_calls_are_served(monkeypatch):
    monkeypatch.setattr(installation, "usage", usage := Usage())
    with sh.installed(functions=True):
        assert sympy.n_order(2, 10**12 + 39) == 500000000019
        assert factorint(12, limit=2) == {2: 2, 3: 1}
    assert usage._served["factorint"] > 0
    assert usage._left["factorint"] == {"an option such as limit= or visual=": 1}


def test_a_function_of_unknown_shape_stays_sympys(monkeypatch):
    def prevprime(n, ith=1):
        return "theirs"

    def composite(nth):
        return sympy.Integer(10)

    monkeypatch.setattr(generate, "prevprime", prevprime)
    monkeypatch.setattr(generate, "composite", composite)
    monkeypatch.setattr(generate, "primorial", len)
    monkeypatch.setattr(installation, "usage", usage := Usage())
    with sh.installed(functions=True):
        assert (prevprime(10), composite(1), swapped()) == ("theirs", 10, True)
    assert "since it takes (n, ith=1): prevprime" in str(usage)
    assert "since it gives the Integer 10 for 5: composite" in str(usage)
    assert "since it is no plain function: primorial" in str(usage)


def test_a_function_that_fails_the_probe_stays_sympys(monkeypatch):
    def composite(nth):
        raise NotImplementedError

    monkeypatch.setattr(generate, "composite", composite)
    monkeypatch.setattr(installation, "usage", usage := Usage())
    with sympy.evaluate(False), sh.installed(functions=True):
        assert usage.unswapped == {"composite": "it raises NotImplementedError for 5"}


def test_the_sympy_backend_leaves_the_functions_alone():
    with sh.installed("sympy", functions=True):
        assert not swapped()
        assert list(sympy.primerange(100, 105)) == [101, 103]


def test_the_checks_reach_sympy_past_a_planted_fault(monkeypatch):
    """Every lookup of ours takes 1000003 · 1000033 for a prime, and so does the backend."""
    false, answers = 1000003 * 1000033, answers_of(registry.load("native"))
    is_prime, factors = answers.primes.lookup.is_prime, answers.factors.lookup.factors
    monkeypatch.setattr(answers.primes.lookup, "is_prime", lambda n: n == false or is_prime(n))
    monkeypatch.setattr(
        answers.factors.lookup, "factors", lambda n: {n: 1} if n == false else factors(n)
    )

    class Misled:
        def factors(self, a, b):
            return [answers.factorint(n) for n in range(a, b)]

    with sh.installed(functions=True):
        assert (sympy.isprime(false), factorint(3 * false, limit=10)) == (True, {3: 1, false: 1})
        assert factorint(false) == {false: 1}
        assert sh.crosscheck(false - 2, 3 + false).ok
        assert sh.crosscheck(3 * false, 3 * false + 1).ok  # sympy's inner calls too
        assert list(sh.primerange_interval(false, false + 1, backend="sympy")) == []
        assert next(sh.factorint_interval(false, false + 1, backend="sympy")) != {false: 1}
        false = 65537**2  # one that the conformance check asks about
        assert {wrong.n for wrong in sh.check_backend(Misled, below=2**33).mismatches} == {false}


@needs_cache
@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_a_users_factors_are_used(backend, monkeypatch):
    sympy.factor_cache.cache_clear()
    sympy.factor_cache[P * Q] = P
    with sh.installed(backend, functions=True):
        assert factorint(12 * P * Q) == {2: 2, 3: 1, P: 1, Q: 1}
        assert totient(P * Q) == (P - 1) * (Q - 1)
        assert sh.ntheory.divisors(P * Q) == [1, P, Q, P * Q]
        sympy.factor_cache.cache_clear()
        external = {P * Q: [P, Q]}.get
        monkeypatch.setattr(sympy.factor_cache, "get_external", external, raising=False)
        assert factorint(P * Q) == {P: 1, Q: 1}


@needs_cache
def test_a_cached_factor_need_not_be_an_int():
    """With FLINT's ground types, sympy itself stores an fmpz."""
    sympy.factor_cache.cache_clear()
    sympy.factor_cache[P * Q] = sympy.Integer(P)
    with sh.installed(functions=True):
        assert [(type(p), p) for p in factorint(P * Q)] == [(int, P), (int, Q)]
    sympy.factor_cache.cache_clear()


@needs_cache
@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_the_cache_shows_what_was_factored(backend):
    with sh.installed(backend, functions=True):
        factorint(1000003 * 1000033)
        sympy.factor_cache.cache_clear()
        factorint(360), factorint(6 * 10000019 * 20000003), factorint(10 * P)
        assert dict(sympy.factor_cache) == {10000019 * 20000003: 20000003, 10000019: 10000019, P: P}


@needs_cache
@pytest.mark.parametrize("backend", ["native", "gmpy2"])
def test_a_limit_sees_what_was_factored_before(backend):
    def program():
        sympy.factor_cache.cache_clear()
        n = 7 * 1000003 * 10000019
        return factorint(n, limit=100), factorint(n), factorint(n, limit=100)

    expected = program()
    assert expected[0] != expected[2]
    with sh.installed(backend, functions=True):
        assert program() == expected


def _walk(a):
    return swapped(), [factorint(n) for n in range(a, a + 3000)][-1]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_goes_on_with_the_walk():
    expected = factorint(10**12 + 5999)
    with sh.installed(functions=True):
        _walk(10**12)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            assert pool.apply(_walk, [10**12 + 3000]) == (True, expected)


def test_the_notebook_extension():
    sh.install()
    sh.load_ipython_extension(None)
    sh.load_ipython_extension(None)
    assert swapped()
    sh.unload_ipython_extension(None)
    assert (swapped(), isinstance(sympy.sieve, sh.Sieve)) == (False, True)


def python(*arguments, stdin="", cwd=None):
    done = subprocess.run(
        [sys.executable, *arguments], input=stdin, cwd=cwd, capture_output=True, text=True
    )
    return done.returncode, done.stdout, done.stderr


RUN = "-m", "sympy_helfgott", "run"
IS_SWAPPED = "'__new__' in vars(sympy.totient), type(sympy.sieve) is not sympy.Sieve"


@pytest.mark.parametrize(
    ("flags", "code", "stdin"),
    [
        (["-c"], "import sys; print(sys.argv, sys.path, sorted(globals())); sys.exit(3)", ""),
        (["-uc"], "import os, sys; print(sys.argv, sys.stdout.write_through); os._exit(0)", ""),
        (["-i", "-c"], "y = 6; 1/0", "import sys; print(7 * y, sys.last_type, sys.argv)\n"),
    ],
)
def test_run_takes_the_flags_of_python(flags, code, stdin):
    expected = python(*flags, code, "--", "-x", stdin=stdin)
    found = python(*RUN, *flags, code, "--", "-x", stdin=stdin)
    assert found[:2] == expected[:2]
    assert found[2].splitlines()[-2:] == expected[2].splitlines()[-2:]


def test_a_restart_leaves_no_trace_in_a_traceback():
    assert python(*RUN, "-u", "-c", "1/0") == python(*RUN, "-c", "1/0")


WORKERS = f"""
import multiprocessing, sympy
from concurrent.futures import ProcessPoolExecutor

def look():
    return {IS_SWAPPED}

def deeper(method):
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        return look(), pool.submit(look).result()

if __name__ == "__main__":
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        print(look(), *pool.submit(deeper, "forkserver").result())
"""


@pytest.mark.parametrize(("flags", "functions"), [([], True), (["--sieve-only"], False)])
def test_workers_are_swapped_too(tmp_path, flags, functions):
    (tmp_path / "script.py").write_text(WORKERS)
    expected = " ".join([str((functions, True))] * 3)
    assert python(*RUN, *flags, "script.py", cwd=tmp_path) == (0, expected + "\n", "")


def test_the_report():
    code = (
        "from sympy import *; print(sum(totient(n) for n in range(1, 101)), totient(Symbol('n')));"
        "list(primerange(100)); sieve[5]; raise SystemExit(4)"
    )
    status, out, report = python(*RUN, "--report", "-c", code)
    assert (status, out) == (4, "3044 totient(n)\n")
    rows = {line.split()[0]: line.split()[1:3] for line in report.splitlines()}
    assert (rows["totient"], rows["primerange"]) == (["100", "1"], ["1", "0"])
    assert rows["sieve.getitem"] == ["1", "0"]
    assert "  left 1: the argument is no integer\n" in report
    assert report.endswith(" s elsewhere\n")
