"""The swap: what it reaches, what it restores, and what it refuses."""

import copy
import inspect
import multiprocessing
import pickle
import subprocess
import sys
import threading
from array import array
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from math import factorial

import fake_backends
import pytest
import sympy
from fake_backends import FALSE_PRIME, LOST_PRIME, trial_division
from sympy import primerange, sieve  # bound before any swap, as in a user's script

from sympy_helfgott import Sieve, factorint_interval, install, installed, mobius_range, uninstall

NEAR_THE_LIES = (FALSE_PRIME - 1, LOST_PRIME + 1)


@pytest.fixture(scope="module", autouse=True)
def _fakes(tmp_path_factory):
    with fake_backends.registered(tmp_path_factory.mktemp("site")):
        yield


@pytest.fixture(autouse=True)
def _fresh_sympy():
    sieve._reset()
    yield
    uninstall()


def state():
    return (
        type(sieve),
        {name: (id(value), copy.copy(value)) for name, value in vars(sieve).items()},
        (primerange.__code__, primerange.__defaults__, primerange.__kwdefaults__),
        (primerange.__doc__, dict(vars(primerange)), inspect.signature(primerange)),
        dict(vars(sympy.Sieve)),
    )


def backend_in_use():
    return (sieve._backend or "default") if isinstance(sieve, Sieve) else None


def primes_by_trial(a, b):
    return [n for n in range(max(a, 1), b) if trial_division(n) == {n: 1}]


def test_importing_changes_nothing():
    program = """if True:
        import sympy
        code = sympy.primerange.__code__
        from sympy_helfgott import *
        assert type(sympy.sieve) is sympy.Sieve and sympy.primerange.__code__ is code
    """
    subprocess.run([sys.executable, "-c", program], check=True)


def test_every_binding_reaches_the_backend():
    bindings = [primerange, sympy.ntheory.primerange, sympy.ntheory.factor_.primerange]
    bindings += [lambda a, b: sieve.primerange(a, b)]
    with installed("liar"):
        assert sympy.sieve is sieve
        assert [list(binding(*NEAR_THE_LIES)) for binding in bindings] == [[FALSE_PRIME]] * 4
        assert list(sieve.mobiusrange(FALSE_PRIME, FALSE_PRIME + 1)) == [-1]
        assert list(sieve.totientrange(FALSE_PRIME, FALSE_PRIME + 1)) == [FALSE_PRIME - 1]
        assert FALSE_PRIME in sieve
    assert [list(binding(*NEAR_THE_LIES)) for binding in bindings] == [[LOST_PRIME]] * 4


def test_everything_is_restored_exactly():
    sieve.extend(500)
    before = state()
    with installed():
        assert sieve._list[-1] == 499
        sieve.extend(10**5)
        list(sieve.mobiusrange(1, 1000))
        list(sieve.totientrange(1, 1000))
        sieve._reset()
        sieve._list = array("L", [2, 3, 5, 7, 11, 13, 17])
        assert sieve[8] == 19
    assert state() == before


def test_the_function_keeps_its_ways():
    with installed():
        assert inspect.isgenerator(primerange(5))
        assert list(primerange(12)) == list(primerange(a=-3, b=11.5)) == [2, 3, 5, 7, 11]
        assert list(primerange(10, 1)) == []
        assert list(islice(primerange(10**18, sympy.oo), 2)) == [10**18 + 3, 10**18 + 9]
        for a in (0, 1000, 2**20 - 300, 10**9):
            assert list(primerange(a, a + 600)) == primes_by_trial(a, a + 600)
        assert sieve._list[-1] == 13


def test_sympys_functions_read_a_gapless_cache():
    with installed():
        list(sieve.primerange(10**15, 10**15 + 1000))
        sieve.extend(10**5)
        assert list(sieve._list) == primes_by_trial(2, 10**5)
        assert (sympy.prime(9592), sympy.nextprime(99989), sympy.prevprime(70000)) == (
            99991,
            99991,
            69997,
        )
        assert list(sieve._primerange(18, 31)) == [19, 23, 29]
        assert sympy.factorint(1000003 * 99991**2) == {99991: 2, 1000003: 1}
        assert sympy.factorial(777) == factorial(777)
        assert "prime sieve (" in repr(sieve)


def test_repeated_calls():
    before = state()
    uninstall()
    install()
    sieve.extend(1000)
    install()
    assert sieve._list[-1] == 997
    install("gmpy2")
    assert backend_in_use() == "gmpy2"
    uninstall()
    assert state() == before
    uninstall()
    assert state() == before


def test_nesting_and_exceptions():
    install("gmpy2")
    with installed("sympy"):
        with pytest.raises(KeyError, match="default"), installed():
            raise KeyError(backend_in_use())
        assert backend_in_use() == "sympy"
        uninstall()
        assert backend_in_use() is None
    assert backend_in_use() == "gmpy2"
    uninstall()
    with installed():
        install("gmpy2")
    assert backend_in_use() is None


def test_a_backend_does_not_inherit_the_cache_of_another():
    with installed("liar"):
        sieve.extend(LOST_PRIME)
        with installed("gmpy2"):
            assert list(sieve.primerange(*NEAR_THE_LIES)) == [LOST_PRIME]


def test_blocks_may_end_in_any_order():
    before = state()
    first, second = installed("gmpy2"), installed("sympy")
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert backend_in_use() == "sympy"
    second.__exit__(None, None, None)
    assert state() == before


@pytest.mark.parametrize(
    ("backend", "cause"), [("nonesuch", "unknown backend"), ("onlymobius", "cannot give primes")]
)
def test_a_useless_backend_is_refused_and_changes_nothing(backend, cause):
    before = state()
    with pytest.raises(ValueError, match=cause):
        install(backend)
    with pytest.raises(ValueError, match=cause), installed(backend):
        pass
    assert state() == before


def test_a_backend_without_primes_cannot_make_indexing_loop():
    with installed("noprimes"), pytest.raises(ArithmeticError, match="finds no prime"):
        sieve[100]


@pytest.mark.parametrize("begun_installed", [False, True])
@pytest.mark.parametrize("taken", [0, 3])
def test_generators_outlive_a_switch(begun_installed, taken):
    def generators():
        ranges = [primerange(5, 400), sieve.primerange(5, 400), sieve.mobiusrange(1, 400)]
        return [*ranges, sieve.totientrange(1, 400), islice(sieve, 100)]

    expected = [list(generator) for generator in generators()]
    sieve._reset()
    if begun_installed:
        install()
    begun = generators()
    heads = [list(islice(generator, taken)) for generator in begun]
    uninstall() if begun_installed else install()
    assert [head + list(rest) for head, rest in zip(heads, begun, strict=True)] == expected


def test_a_method_bound_before_the_swap_keeps_the_cache_whole():
    extend = sieve.extend
    with installed():
        sieve.extend(30000)
        extend(31000)  # sympy's code, which appends in place
        expected = primes_by_trial(2, 40000)
        assert list(primerange(40000)) == list(sieve.primerange(40000)) == expected


def test_a_cache_that_sympy_spoiled_is_not_used():
    next(sieve.mobiusrange(1, 20))
    with installed():
        assert list(sieve.mobiusrange(1, 20)) == [sympy.mobius(n) for n in range(1, 20)]


@pytest.mark.parametrize("backend", ["sympy", "gmpy2", "bysympy"])
def test_a_backend_that_calls_sympy_does_not_recurse(backend):
    hard = 1000003 * 100003**2  # sympy's trial division asks its sieve for this one
    with installed(backend):
        assert list(primerange(10**5, 10**5 + 300)) == primes_by_trial(10**5, 10**5 + 300)
        assert list(sieve.mobiusrange(1, 8)) == [1, -1, -1, 0, -1, 1, -1]
        assert list(sieve.totientrange(hard, hard + 1)) == [1000002 * 100002 * 100003]
        assert sympy.factorint(hard * 70001) == {70001: 1, 100003: 2, 1000003: 1}
        assert next(factorint_interval(hard, hard + 1, backend=backend)) == {100003: 2, 1000003: 1}
        assert list(mobius_range(hard, hard + 1, backend=backend)) == [0]


def test_the_swap_holds_in_every_thread_while_blocks_come_and_go():
    expected = primes_by_trial(2, 20000)
    stop = threading.Event()

    def toggle():
        while not stop.wait(0.001):
            with installed("gmpy2"):
                pass

    def work(n):
        assert isinstance(sieve, Sieve)
        below = [p for p in expected if p < n]
        return list(sieve.primerange(n)) == list(primerange(n)) == below

    with installed(), ThreadPoolExecutor(5) as pool:
        toggling = pool.submit(toggle)
        try:
            assert all(pool.map(work, range(100, 20000, 100)))
        finally:
            stop.set()
        toggling.result()


def in_a_child(results):
    was = backend_in_use()
    with installed("sympy"):
        results.put((was, backend_in_use(), 10**18 + 3 in sieve))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_keeps_the_swap():
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    with installed("gmpy2"):
        child = context.Process(target=in_a_child, args=(results,), daemon=True)
        child.start()
        assert results.get(timeout=60) == ("gmpy2", "sympy", True)
        child.join()


def test_pickles_and_copies():
    with installed():
        sieve.extend(1000)
        assert pickle.loads(pickle.dumps(primerange)) is primerange
        clones = [pickle.loads(pickle.dumps(sieve)), copy.copy(sieve), copy.deepcopy(sieve)]
        for clone in clones:
            assert (type(clone), clone._list[-1], clone[1000]) == (Sieve, 997, 7919)
        assert sieve._list[-1] == 997
