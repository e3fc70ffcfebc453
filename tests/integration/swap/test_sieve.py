"""Our Sieve against a fresh sympy.Sieve, and where sympy's cannot follow, against isprime."""

import copy
import inspect
import math
import pickle
import random
import sys
from array import array
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import islice

import gmpy2
import pytest
import sympy

import sympy_helfgott
from sympy_helfgott import Sieve, use_backend

RANGES = ["primerange", "mobiusrange", "totientrange"]


def by_sympy(method, a, b):
    if method == "primerange":
        return [n for n in range(a, b) if sympy.isprime(n)]
    function = sympy.mobius if method == "mobiusrange" else sympy.totient
    return [int(function(n)) for n in range(a, b)]


def stored(sieve):
    return len(sieve._list), len(sieve._mlist), len(sieve._tlist), len(sieve._ahead[1])


def random_call(rng):
    a, b = rng.randrange(-5, 3000), rng.randrange(-5, 6000)
    i, n = rng.randrange(1, rng.choice([30, 5000])), rng.randrange(-5, rng.choice([99, 60000]))
    return rng.choice(
        [
            lambda s: list(s.primerange(a, b)),
            lambda s: list(s.primerange(n)),
            lambda s: list(s.mobiusrange(a, b)),
            lambda s: list(s.totientrange(a, b)),
            lambda s: s.extend(n),
            lambda s: s.extend_to_no(i),
            lambda s: s.search(abs(n) + 2),
            lambda s: n in s,
            lambda s: s[i],
            lambda s: s[i : i + 40 : 3],
            lambda s: list(islice(s, i)),
            lambda s: s._reset(),
            lambda s: s._reset(prime=True),
            lambda s: s._reset(mobius=True, totient=True),
        ]
    )


def test_is_a_sympy_sieve():
    assert issubclass(Sieve, sympy.Sieve)
    assert type(sympy_helfgott.sieve) is Sieve
    with pytest.raises(ValueError, match="sieve_interval"):
        Sieve(0)


@pytest.mark.parametrize("seed", range(8))
def test_any_sequence_of_calls_gives_sympys_answers_and_caches(seed):
    rng = random.Random(seed)
    ours, theirs = Sieve(), sympy.Sieve()
    for _ in range(60):
        call = random_call(rng)
        assert call(ours) == call(theirs)
        assert (ours._list, ours._mlist, ours._tlist) == (
            theirs._list,
            theirs._mlist,
            theirs._tlist,
        )
        assert repr(ours) == repr(theirs)
    assert repr(ours._list) == repr(theirs._list)


def test_extend_stores_exactly_the_primes_asked_for():
    sieve = Sieve()
    sieve.extend(10**7)
    assert (len(sieve._list), sieve._list[-1]) == (664579, 9999991)  # OEIS A006880, A003618
    assert sieve[10**6] == 15485863  # OEIS A006988


def test_small_steps_on_a_long_cache_neither_copy_it_nor_sieve_each_time(monkeypatch):
    module = sys.modules[Sieve.extend.__module__]
    prime_runs, calls = module.prime_runs, []
    sieve = Sieve()
    sieve.extend(3 * 10**6)
    monkeypatch.setattr(
        module, "prime_runs", lambda *a, **k: calls.append(a) or prime_runs(*a, **k)
    )
    primes, length = sieve._list, len(sieve._list)
    for n in range(3 * 10**6, 3 * 10**6 + 3000):
        sieve.extend(n)
        length += sympy.isprime(n)
        assert sieve._list is primes
        assert len(primes) == length
    assert len(calls) == 1


@pytest.mark.parametrize("method", RANGES)
@pytest.mark.parametrize("a", [10**9, 10**18, 2**64 - 30])
def test_a_high_range_stores_nothing(method, a):
    sieve = Sieve()
    values = list(getattr(sieve, method)(a, a + 60))
    assert values == by_sympy(method, a, a + 60)
    assert {type(value) for value in values} == {int}
    assert stored(sieve) == stored(Sieve())


@pytest.mark.parametrize("seam", [2**8, 2**14])
@pytest.mark.parametrize("shift", [-1, 0, 1])
def test_a_prime_where_a_high_range_changes_pace(seam, shift):
    prime = 10**9 + 7
    a = prime - seam + shift
    for b in (prime, prime + 1, prime + 50):
        expected = list(sympy_helfgott.primerange_interval(a, b))
        assert list(Sieve().primerange(a, b)) == expected


@pytest.mark.parametrize("a", [2**24 - 50, 10**18, 10**30])
def test_membership_at_any_height(a):
    sieve = Sieve()
    assert [n for n in range(a, a + 100) if n in sieve] == by_sympy("primerange", a, a + 100)
    assert sieve._list[-1] < 2**25


def test_membership_of_what_is_no_prime_integer():
    for value in (-7, 0, 1, 2.0, 2.5, "7", None, sympy.Symbol("x"), 3215031751):
        assert value not in Sieve()
    assert sympy.Integer(7) in Sieve()
    assert gmpy2.mpz(10**18 + 3) in Sieve()


@pytest.mark.parametrize("method", RANGES)
@pytest.mark.parametrize("end", [10**18, math.inf, sympy.oo])
def test_a_vast_range_is_lazy_and_passes_the_end_of_the_cache(method, end):
    sieve = Sieve()
    expected = list(getattr(sympy.Sieve(), method)(3, 3000))
    list(getattr(sieve, method)(1, 100))
    before = stored(sieve)
    assert list(islice(getattr(sieve, method)(3, end), len(expected))) == expected
    assert stored(sieve) == before


@pytest.mark.parametrize("method", RANGES)
@pytest.mark.parametrize(
    ("a", "b"),
    [(2.5, 29.5), (Fraction(7, 2), sympy.Rational(59, 2)), (sympy.sqrt(8), 10 * sympy.pi), (9, 2)],
)
def test_bounds_round_up_as_in_sympy(method, a, b):
    assert list(getattr(Sieve(), method)(a, b)) == list(getattr(sympy.Sieve(), method)(a, b))


@pytest.mark.parametrize("method", RANGES)
def test_a_bad_bound_is_named_at_the_call(method):
    with pytest.raises((TypeError, ValueError), match=r"\bb\b"):
        getattr(Sieve(), method)(2, sympy.Symbol("x"))


def test_bad_indices():
    sieve = Sieve()
    for index in (0, -1, slice(None, 5), slice(0, 5)):
        with pytest.raises(IndexError, match="numbered from 1"):
            sieve[index]
    for call in (lambda: sieve[2.5], lambda: sieve[1:], lambda: sieve.search(2.5)):
        with pytest.raises(ValueError, match="not an integer"):
            call()
    with pytest.raises(ValueError, match="at least 2"):
        sieve.search(1)
    assert list(sieve[1:0]) == []


@pytest.mark.parametrize(
    "call", [lambda s: s.extend(10**18), lambda s: s.search(10**400), lambda s: s[10**15]]
)
def test_a_cache_beyond_the_machine_is_refused_at_once(call):
    sieve = Sieve()
    with pytest.raises(MemoryError, match="primerange"):
        call(sieve)
    assert stored(sieve) == stored(Sieve())


@pytest.mark.parametrize("method", RANGES)
def test_a_half_read_generator_spoils_nothing(method):
    sieve = Sieve()
    half_read = getattr(sieve, method)(1, 20)
    assert inspect.isgenerator(half_read)
    first = next(half_read)
    assert list(getattr(sieve, method)(1, 200)) == by_sympy(method, 1, 200)
    sieve._reset()
    assert [first, *half_read] == by_sympy(method, 1, 20)


def test_iteration_survives_a_reset():
    sieve = Sieve()
    primes = iter(sieve)
    head = list(islice(primes, 50))
    sieve._reset()
    assert head + list(islice(primes, 118)) == by_sympy("primerange", 0, 1000)


def test_an_interrupt_while_growing_leaves_the_cache_whole(monkeypatch):
    module = sys.modules[Sieve.extend.__module__]
    prime_runs = module.prime_runs

    def interrupted(a, b, **options):
        yield from prime_runs(a, (a + b) // 2, **options)
        raise KeyboardInterrupt

    sieve = Sieve()
    with monkeypatch.context() as patch:
        patch.setattr(module, "prime_runs", interrupted)
        with pytest.raises(KeyboardInterrupt):
            sieve.extend(50000)
    sieve.extend(50000)
    assert list(sieve._list) == by_sympy("primerange", 0, 50001)


def test_an_array_that_was_handed_out_never_changes():
    sieve = Sieve()
    primes = sieve._extend(100)
    assert sieve._extend_to_no(500)[499] == 3571
    assert list(primes) == by_sympy("primerange", 0, 101)


def test_four_byte_arrays_as_on_windows():
    sieve = Sieve()
    sieve._start_from(array("I", sieve._list))
    assert list(sieve.primerange(50000)) == by_sympy("primerange", 0, 50000)


def test_threads_share_a_sieve():
    rng = random.Random(1)
    calls = [random_call(rng) for _ in range(300)]
    theirs, ours = sympy.Sieve(), Sieve()
    expected = [call(theirs) for call in calls]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert list(pool.map(lambda call: call(ours), calls)) == expected
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_clone_keeps_the_caches_and_grows_alone(clone):
    sieve = Sieve()
    sieve.extend(1000)
    list(sieve.mobiusrange(1, 50))
    twin = clone(sieve)
    assert (type(twin), repr(twin)) == (Sieve, repr(sieve))
    assert twin[1000] == 7919
    assert len(sieve._list) == 168


@pytest.mark.parametrize("backend", ["gmpy2", "sympy"])
@pytest.mark.parametrize("method", RANGES)
def test_other_backends(backend, method):
    with use_backend(backend):
        assert list(getattr(Sieve(), method)(1, 1500)) == by_sympy(method, 1, 1500)
