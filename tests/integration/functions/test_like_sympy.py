"""Each function, imported or swapped in, against sympy's own: values, types and exceptions."""

import copy
import inspect
import math
import os
import pickle
import pydoc
import random
import subprocess
import sys
import warnings
from fractions import Fraction
from itertools import islice
from types import GeneratorType

import gmpy2
import numpy as np
import pytest
import sympy
from sympy import Integer, Rational, S, Symbol

import sympy_helfgott as sh
from sympy_helfgott import ntheory

CLASSES = [name for name in ntheory.__all__ if isinstance(getattr(sympy, name), type)]
COUNTING = {"prime", "primepi", "composite", "compositepi", "primorial", "primerange"}
FACTORING = sorted(set(ntheory.__all__) - COUNTING - {"isprime", "nextprime", "prevprime"})
x, k = Symbol("x"), Symbol("k", integer=True, positive=True)


class MyInt(int):
    pass


ODD_ARGUMENTS = [
    *(0, 1, 2, -1, -2, -12, True, False, None, "12", "x", [12], 1j, MyInt(12), Fraction(12)),
    *(12.0, 12.5, -3.5, 0.5, math.inf, math.nan, Fraction(25, 2), gmpy2.mpfr(12), gmpy2.mpq(12)),
    *(kind(n) for kind in (Integer, gmpy2.mpz, np.int8, np.int64) for n in (-6, 0, 1, 2, 97, 120)),
    *(np.uint8(255), np.uint64(360), np.float64(12), np.bool_(True), np.array(12)),
    *(Rational(25, 2), sympy.Float(12), sympy.pi, sympy.oo, -sympy.oo, sympy.nan, sympy.I, S.true),
    *(x, k, 4 * k, Symbol("p", prime=True), sympy.factorial(5, evaluate=False)),
    *({4: 2, 3: 1}, sympy.Dict({2: 3}), sympy.Mul(4, 6, evaluate=False)),
]
KEYWORDS = {
    "nextprime": [{"ith": i} for i in (1, 2, 40, 700, 0, -1, True, 1.0, Integer(3), None)],
    "primorial": [{"nth": value} for value in (True, False, 0, None)],
    "primerange": [{"b": b} for b in (None, 0, 3, 400, 5000, 400.5, Integer(400), x, "400")],
    "factorint": [
        *({"limit": limit} for limit in (0, 1, 3, 100, 0.5)),
        *({name: value} for name in ("visual", "multiple") for value in (True, False, None, 1)),
        *({name: False} for name in ("use_trial", "use_rho", "use_pm1", "use_ecm")),
        dict.fromkeys(("use_trial", "use_rho", "use_pm1", "use_ecm"), False),
        {"visual": True, "multiple": True},
        {"nonsense": 1},
    ],
    "primefactors": [{"limit": 3}, {"use_ecm": False}, {"multiple": True}, {"nonsense": 1}],
    "divisors": [{"generator": g, "proper": p} for g in (True, False, 1) for p in (True, False)],
    "proper_divisors": [{"generator": True}],
    "divisor_count": [{"modulus": m, "proper": p} for m in (0, 1, 2, 1.0) for p in (True, False)],
    **{name: [{"evaluate": False}, {"evaluate": True}, {"nonsense": 1}] for name in CLASSES},
}


def described(value):
    if isinstance(value, GeneratorType):
        return "generator", [described(part) for part in islice(value, 3000)]
    if isinstance(value, list):
        return list, [described(part) for part in value]
    if isinstance(value, dict):
        return dict, {described(p): described(e) for p, e in value.items()}
    if isinstance(value, gmpy2.mpz) or type(value).__name__ == "fmpz":  # sympy 1.13 lets one out
        return "mpz", int(value)
    return type(value), value if isinstance(value, int) else sympy.srepr(value)


def outcome(function, args, keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return described(function(*copy.deepcopy(args), **keywords))
        except Exception as error:
            return "raises", type(error)


def without_mpz(found):
    if isinstance(found, dict):
        return {without_mpz(p): without_mpz(e) for p, e in found.items()}
    if isinstance(found, list | tuple):
        return type(found)(map(without_mpz, found))
    return int if found == "mpz" else found


def compare(name, calls):
    sympy.sieve.extend(5000)  # or the prime() of sympy 1.13 takes minutes
    sympy.core.cache.clear_cache()
    expected = [without_mpz(outcome(getattr(sympy, name), *call)) for call in calls]
    for call, theirs in zip(calls, expected, strict=True):
        assert outcome(getattr(ntheory, name), *call) == theirs, call
    for backend in "native", "gmpy2":
        with sh.installed(backend, functions=True):
            sympy.core.cache.clear_cache()
            for call, theirs in zip(calls, expected, strict=True):
                assert outcome(getattr(sympy, name), *call) == theirs, (backend, call)


@pytest.mark.parametrize("name", sorted(set(ntheory.__all__) - {"primerange"}))
def test_odd_arguments(name):
    compare(name, [((n,), {}) for n in ODD_ARGUMENTS] + [((), {}), ((1, 2, 3, 4), {})])


def test_odd_bounds_of_a_range():
    bounds = [0, 1, -5, 2, 30, 12.5, Rational(25, 2), Integer(30), gmpy2.mpz(30), np.int64(30), x]
    # sympy takes a fraction only within what it has sieved, which `compare` sees to.
    compare("primerange", [((a, b), {}) for a in bounds for b in [*bounds, None]])
    compare("primerange", [((a,), {}) for a in (None, True, "30", 1j)])


@pytest.mark.parametrize("name", KEYWORDS)
def test_keywords(name):
    compare(name, [((n,), some) for n in (0, 1, 360, Integer(97), -12) for some in KEYWORDS[name]])


@pytest.mark.parametrize("name", ntheory.__all__)
def test_small_numbers(name):
    numbers = range(1, 60 if name in ("composite", "prime") else 300)
    compare(name, [((n,), {}) for n in numbers])


@pytest.mark.parametrize("name", [*FACTORING, "isprime", "nextprime", "prevprime"])
def test_numbers_of_every_size(name):
    rng = random.Random(name)
    numbers = [2**bits + d for bits in (16, 24, 30, 32, 63, 64) for d in (-1, 0, 1)]
    numbers += [rng.getrandbits(bits) for bits in range(10, 56, 2)]
    numbers += [
        sympy.nextprime(2**bits) * m for bits in (62, 78, 79, 118, 120, 200) for m in (1, 12)
    ]
    numbers += [2**80, 2**120 - 1, 2**120, 6**50, 65537**3 * 3**60, (2**61 - 1) ** 4, 3215031751]
    compare(name, [((n,), {}) for n in numbers])


def test_powers_of_divisors_and_many_divisors():
    powers = [0, 1, 2, 7, -1, Integer(2), 2.0, k, True]
    compare("divisor_sigma", [((n, j), {}) for n in (1, 7, 360, 6**50) for j in powers])
    many = [720720**2, math.factorial(21), 6**50]
    compare("divisors", [((n,), some) for n in many for some in KEYWORDS["divisors"][::3]])
    assert next(ntheory.divisors(math.factorial(200), generator=True)) == 1


def test_the_primes_of_a_factorization_ascend():
    for n, limit in (-360, None), (-360, 3), (1000003 * 10**9 + 7000021, 2000), (7**50 * 2, None):
        found = ntheory.factorint(n, limit)
        assert list(found) == sorted(found)
        assert math.prod(p**e for p, e in found.items()) == n


@pytest.mark.parametrize("name", ["factorint", "primefactors", "divisors", "proper_divisors"])
@pytest.mark.parametrize("n", [360, 10**12 + 1, 6**35, 2**130 * 1000003])
def test_a_changed_answer_spoils_no_later_one(name, n):
    function = getattr(ntheory, name)
    expected = copy.copy(function(n))
    function(n).clear()
    assert function(n) == expected != type(expected)()


@pytest.mark.parametrize("name", ntheory.__all__)
def test_signatures_help_and_pickles(name):
    theirs, ours = getattr(sympy, name), getattr(ntheory, name)
    before = inspect.signature(theirs), theirs.__doc__, pickle.dumps(theirs)
    page = pydoc.render_doc(theirs)
    assert (inspect.signature(ours), ours.__doc__, ours.__name__) == (*before[:2], name)
    assert pickle.loads(pickle.dumps(ours)) is ours
    with sh.installed(functions=True):
        assert (inspect.signature(theirs), theirs.__doc__, pickle.dumps(theirs)) == before
        assert name in CLASSES or pydoc.render_doc(theirs) == page


@pytest.mark.parametrize("name", CLASSES)
def test_classes_stay_classes(name):
    theirs = getattr(sympy, name)
    with sh.installed(functions=True):
        for kind in theirs, getattr(ntheory, name):
            form = kind(k)
            assert type(form) is theirs
            assert isinstance(form, kind)
            assert not isinstance(k, kind)
            assert (form.func == kind, form.has(kind), (form + 1).atoms(kind)) == (
                True,
                True,
                {form},
            )
            assert form.is_integer
            assert form.subs(k, 30) == kind(30)
            assert pickle.loads(pickle.dumps(form)) == form
            with sympy.evaluate(False):
                assert type(kind(30)) is theirs

            class Mine(kind):
                @classmethod
                def eval(cls, n):
                    return S.Half if n == 30 else None

            assert (Mine(30), type(Mine(k)), isinstance(form, Mine)) == (S.Half, Mine, False)


def test_our_integers_are_whole_integers():
    value, real = ntheory.totient(10**9 + 7), Integer(10**9 + 6)
    assert (hash(value), value.is_even, value.is_prime) == (hash(real), True, False)
    assert (value / 4, value.args, pickle.loads(pickle.dumps(value))) == (real / 4, (), real)
    assert ntheory.totient(1001).is_even
    assert ntheory.divisor_sigma(2**20).is_odd  # no assumption is shared
    assert ntheory.mobius(30) is S.NegativeOne


def test_importing_patches_nothing():
    program = (
        "import sympy; before = sympy.factorint.__code__; import sympy_helfgott.ntheory;"
        "print(before is sympy.factorint.__code__, '__new__' in vars(sympy.totient))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"True", b"False"]


def test_an_mpz_under_other_ground_types():
    program = (
        "import gmpy2, sympy; from sympy_helfgott import ntheory; n = gmpy2.mpz(1);"
        "print(*(sympy.srepr(side.totient(n)) for side in (sympy, ntheory)), sep='|', end='')"
    )
    environment = {**os.environ, "SYMPY_GROUND_TYPES": "python"}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment)
    theirs, ours = printed.split(b"|")
    assert ours == theirs
