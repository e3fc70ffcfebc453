"""What programs can see of a Sieve and of the swapped sieve, against a fresh sympy.Sieve."""

import base64
import copy
import math
import pickle
import random
import sys
import zlib
from array import array
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product

import gmpy2
import mpmath
import pytest
import sympy

from sympy_helfgott import Sieve, installed

RANGES = ["primerange", "mobiusrange", "totientrange"]
PRIMES = list(sympy.Sieve().primerange(8000))
MODULE = sys.modules[Sieve.extend.__module__]

# From the first release: the primes to 19, those to 29 read ahead, and μ and φ below 9.
OLD_PICKLE = (
    "eJylkL1OwzAUhe00CSpQEKISE5XY0iXPUNEFEQZ+HsByWzeOlCbIua2UAQkWJm+9PBhPFIJ7qaqsePn8"
    "c869x/fd//rmzC17U9Wr11polS/TEiAWWQEqNRKysoirTG0U2uDFcYvjD3zDyHqiwCS0gcizCtpnaYys"
    "0Q6F2wij5mVRgVnPoTStK9oriFu0/AGT4+nE26VgPWJAPCKeEAfEC+IlEQGf0YYCXBLdj/Sp5U+/pe9I"
    "wXiHXod+5xx27v9arA5bzDDh0z7jTcMa3pDmzI3LDdBsZI73k9tz1jqlVnKBych59aAN9/jff18Rrw9D"
    "fuJ6Fv8AbHNiQQ=="
)


@pytest.fixture(autouse=True)
def _fresh_sympy():
    sympy.sieve._reset()
    yield
    sympy.sieve._reset()


@pytest.fixture(params=["own", "swapped"])
def sieve(request):
    if request.param == "own":
        yield Sieve()
    else:
        with installed():
            yield sympy.sieve


def caches(sieve):
    arrays = sieve._list, sieve._mlist, sieve._tlist
    return [(values.typecode, values.tobytes()) for values in arrays], repr(sieve)


def random_call(rng, top):
    n, i = rng.randrange(2, top), rng.randrange(1, top // 20)
    small, method = rng.randrange(2, 3000), rng.choice(RANGES)
    return rng.choice(
        [
            lambda s: s.extend(n),
            lambda s: s.extend(s._list[-1] + small),
            lambda s: s.extend_to_no(i),
            lambda s: s.search(n),
            lambda s: n | 1 in s,
            lambda s: s[i],
            lambda s: s[i : i + 9],
            lambda s: list(islice(s, small)),
            lambda s: list(s.primerange(n - 50, n)),
            lambda s: list(getattr(s, method)(small // 2, small)),
            lambda s: getattr(s, method)(1, n) and None,  # never started
            lambda s: s._reset(mobius=True),
        ]
    )


def test_a_long_list_is_exactly_sympys(sieve):
    theirs = sympy.Sieve()
    for s in (sieve, theirs):
        s.extend(2000000)
        s.extend(2100000)
    assert len(sieve._list) == 155805
    rng = random.Random(0)
    for _ in range(60):
        call = random_call(rng, 2500000)
        assert call(sieve) == call(theirs)
        assert caches(sieve) == caches(theirs)


@pytest.mark.parametrize("seed", range(12))
def test_an_extension_makes_up_for_calls_that_stored_nothing(sieve, seed, monkeypatch):
    monkeypatch.setattr(MODULE, "_PRIME_LIMITS", (100, 2**28))
    rng, theirs = random.Random(seed), sympy.Sieve()
    for top in (500, 5000, 20000, 80000):
        for _ in range(3):
            n, i = rng.randrange(top) | 1, rng.randrange(1, top // 8)
            call = rng.choice(
                [lambda s: n in s, lambda s: list(s.primerange(n - 9, n)), lambda s: s[i]]  # noqa: B023
            )
            assert call(sieve) == call(theirs)
        method, argument = rng.choice(["extend", "extend_to_no"]), rng.randrange(top // 8)
        for s in (sieve, theirs):
            getattr(s, method)(argument)
        assert caches(sieve) == caches(theirs)


def test_what_is_made_up_for_has_a_limit_and_a_reset_forgets_it(sieve):
    assert 10**18 + 3 in sieve
    assert 2**24 + 43 in sieve
    sieve.extend(2)
    assert (len(sieve._list), sieve._list[-1]) == (1077872, 2**24 + 43)  # OEIS A007053
    sieve._reset()
    sieve.extend(30)
    assert list(sieve._list) == PRIMES[:10]


def test_sympys_functions_leave_the_same_caches_under_the_swap():
    def program():
        for call in (
            lambda: sympy.prime(500),
            lambda: list(sympy.primerange(10**5)),
            lambda: sympy.prime(5000),
            lambda: sympy.sieve.extend(4500),
            lambda: (sympy.nextprime(4400), sympy.prevprime(9000), sympy.isprime(4001)),
            lambda: sympy.sieve.extend_to_no(700),
            lambda: list(sympy.sieve.totientrange(1, 2000)),
        ):
            yield call(), caches(sympy.sieve)

    def start():
        sympy.sieve._reset()
        list(sympy.sieve.mobiusrange(1, 70))
        list(sympy.sieve.totientrange(1, 90))

    start()
    expected = list(program())
    start()
    with installed():
        assert list(program()) == expected


def test_a_list_that_is_held_grows_and_one_that_is_viewed_is_replaced(sieve):
    held = sieve._list
    sieve.extend(100)
    assert list(held) == PRIMES[:25]
    with memoryview(held) as view:
        sieve.extend(10**5)
        assert list(view) == PRIMES[:25]
    assert list(sieve._list) == list(sympy.Sieve().primerange(10**5))


def test_a_list_that_the_user_has_cut_grows_without_a_gap(sieve):
    sieve.extend(10**5)
    sieve._list = sieve._list[:10]
    sieve.extend(8000)
    assert list(sieve._list) == PRIMES


def test_threads_that_extend_at_once_leave_each_prime_once(sieve):
    ends = [*range(0, 10**5, 37), *range(10**5, 10**6, 30011)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(lambda k: [sieve.extend(n) for n in ends[k::6]], range(6)))
    finally:
        sys.setswitchinterval(interval)
    theirs = sympy.Sieve()
    theirs.extend(ends[-1])
    assert caches(sieve) == caches(theirs)


def test_an_interrupt_at_any_line_leaves_a_true_prefix():
    def grow(s):
        for n in (100, 17000, 18000, 60000):
            s.extend(n)
        list(s.mobiusrange(1, 2000))

    def trace(frame, event, _):
        if "sieve" not in frame.f_globals["__name__"]:
            return None
        if event == "line" and next(countdown) == 0:
            raise KeyboardInterrupt
        return trace

    theirs, tracer = sympy.Sieve(), sys.gettrace()
    grow(theirs)
    for lines in range(10**4):
        ours, countdown = Sieve(), iter(range(lines, -1, -1))
        sys.settrace(trace)
        try:
            grow(ours)
            break
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(tracer)
        grow(ours)
        assert caches(ours) == caches(theirs)
    assert lines > 50


class Floating:
    def __float__(self):
        return 29.5


BOUNDS = [
    *("30", " 30 ", "61/2", "29.5", "3e1", "2**5", "2^5", "sqrt(900)", "10*pi", "-3", 30 + 0j),
    *(Floating(), Decimal("29.5"), Fraction(59, 2), mpmath.mpf(29.5), gmpy2.mpq(59, 2)),
]


@pytest.mark.parametrize("method", RANGES)
def test_every_bound_that_sympys_methods_take(sieve, method):
    for bound in BOUNDS:
        for bounds in [(3, bound), (bound, 60), (bound, "50")] + [(bound,)] * (method == RANGES[0]):
            expected = list(getattr(sympy.Sieve(), method)(*bounds))
            assert list(getattr(sieve, method)(*bounds)) == expected, bounds


def test_numpy_bounds_and_indices(sieve):
    numpy = pytest.importorskip("numpy")
    for bound in (numpy.uint8(30), numpy.float32(29.5), numpy.str_("30")):
        assert list(sieve.primerange(bound)) == PRIMES[:10]
    assert list(sieve[numpy.uint8(255) : numpy.uint8(0) : numpy.int8(-1)]) == PRIMES[254::-1]


def test_every_bound_that_sympys_function_takes():
    cases = [(-math.inf, 30), (-sympy.oo, 30), (True, 30), (False, 30), (-math.inf, math.inf)]
    expected = [list(islice(sympy.primerange(*bounds), 50)) for bounds in cases]
    with installed():
        assert [list(islice(sympy.primerange(*bounds), 50)) for bounds in cases] == expected
        assert list(sympy.primerange("10", "30")) == PRIMES[4:10]


@pytest.mark.parametrize("bound", ["", "x", "3 +", "1/0", "I", b"30", [30], math.nan, 1j, None])
def test_what_is_no_bound_is_named(sieve, bound):
    with pytest.raises((TypeError, ValueError), match="b must be a real number"):
        sieve.mobiusrange("2", bound)


@pytest.mark.parametrize("stored", [0, 100, 8000])
def test_every_slice(sieve, stored):
    starts, stops = [1, 2, 6, 7, 40, 1000], [None, -50, -1, 0, 1, 2, 6, 7, 8, 40, 1000]
    for start, stop, step in product(starts, stops, [None, 1, 3, -1, -2, -(10**30), 10**30]):
        sieve._reset()
        sieve.extend(stored)
        if stop is None and (step or 1) > 0:
            with pytest.raises(ValueError, match="needs a stop"):
                sieve[start:stop:step]
            continue
        indices = range(start, max(stop or 0, 0), step or 1)
        assert sieve[start:stop:step] == array("L", [PRIMES[i - 1] for i in indices])


@pytest.mark.parametrize("kind", [sympy.Integer, gmpy2.mpz])
def test_a_slice_of_other_integers(sieve, kind):
    assert list(sieve[kind(1000) : kind(1) : kind(-1)]) == PRIMES[999:0:-1]


@pytest.mark.parametrize(
    ("indices", "error", "cause"),
    [
        (slice(None, None, -1), IndexError, "needs a start"),
        (slice(None, 5, -1), IndexError, "needs a start"),
        (slice(-1, 5, -1), IndexError, "starts at -1"),
        (slice(1, 10**18, 0), ValueError, "zero"),
        (slice(1.5, 9), TypeError, "start of a slice"),
        (slice(1, 9, 0.5), TypeError, "step of a slice"),
        (slice(9, 1.5, -1), ValueError, "not an integer"),
        (slice(10**18, 1, -1), MemoryError, "primerange"),
    ],
)
def test_a_bad_slice_is_refused_and_stores_nothing(sieve, indices, error, cause):
    with pytest.raises(error, match=cause):
        sieve[indices]
    assert caches(sieve) == caches(sympy.Sieve())


@pytest.mark.parametrize("protocol", ["deepcopy", *range(pickle.HIGHEST_PROTOCOL + 1)])
def test_clones_of_the_sieve_its_class_and_its_methods(sieve, protocol, monkeypatch):
    def clone(thing):
        if protocol == "deepcopy":
            return copy.deepcopy(thing)
        return pickle.loads(pickle.dumps(thing, protocol))

    monkeypatch.setattr(sieve, "note", "mine", raising=False)
    sieve.extend(100)
    list(sieve.mobiusrange(1, 50))
    before = caches(sieve)
    for thing in (type(sieve), type(sieve).extend, sympy.primerange):
        assert clone(thing) is copy.copy(thing) is thing
    for twin in (clone(sieve), copy.copy(sieve)):
        assert (caches(twin), twin.note) == (before, "mine")
        assert list(twin.mobiusrange(1, 99)) == list(sympy.Sieve().mobiusrange(1, 99))
        assert twin[1000] == 7919
    assert list(clone(sieve.primerange)(8000)) == PRIMES
    assert clone(sieve.__getitem__)(1000) == type(sieve)()[1000] == 7919
    assert caches(sieve) == before


def test_the_swapped_class_loads_without_the_swap():
    with installed():
        data = pickle.dumps(type(sympy.sieve))
    assert pickle.loads(data) is sympy.Sieve


def test_a_pickle_of_the_first_release():
    ours, theirs = pickle.loads(zlib.decompress(base64.b64decode(OLD_PICKLE))), sympy.Sieve()
    assert list(ours._list) == PRIMES[:8]
    for method in RANGES:
        assert list(getattr(ours, method)(1, 3000)) == list(getattr(theirs, method)(1, 3000))
    assert caches(ours) == caches(theirs)


@pytest.mark.parametrize("start", [0, 16000, 80000])
def test_many_small_steps_are_exactly_sympys(sieve, start):
    rng, theirs, n = random.Random(start), sympy.Sieve(), start + 2
    for _ in range(1500):
        n += rng.choice([0, 1, 1, 2, 7, 30])
        a, method = n - rng.choice([0, 1, 2, 3, 40, 500]), rng.choice(RANGES)
        b = n if method == "primerange" else 900 + (n - start) // 4
        call = rng.choice(
            [
                lambda s: s.extend(n),  # noqa: B023
                lambda s: (s.search(max(a, 2)), a in s),  # noqa: B023
                lambda s: list(getattr(s, method)(b - (n - a), b)),  # noqa: B023
            ]
        )
        assert call(sieve) == call(theirs)
        assert repr(sieve) == repr(theirs)
    assert caches(sieve) == caches(theirs)


def test_a_reset_during_iteration(sieve):
    theirs = sympy.Sieve()
    both = zip(sieve, theirs, strict=True)
    for count in (1, 50, 127, 300):
        assert all(p == q for p, q in islice(both, count))
        assert caches(sieve) == caches(theirs)
        for s in (sieve, theirs):
            s._reset()


def test_arguments_by_keyword(sieve):
    sieve.extend(n=30)
    sieve.extend_to_no(i=12)
    assert (sieve.search(n=25), list(sieve.primerange(a=8))) == ((9, 10), PRIMES[:4])
    assert list(sieve.totientrange(b=7, a=5)) == [4, 2]
