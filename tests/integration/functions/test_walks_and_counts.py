"""Tables, windows and counts give sympy's answers in any order of calls, at a bounded cost."""

import math
import random
import sys
from bisect import bisect_right
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import gmpy2
import pytest
import sympy

from sympy_helfgott._backends import registry
from sympy_helfgott._integration.functions.answers import answers_of

ORDERS = {
    "up": lambda a, count: range(a, a + count),
    "down": lambda a, count: range(a, a - count, -1),
    "stride": lambda a, count: range(a, a + 6 * count, 6),
    "twins": lambda a, count: (a + i // 2 + 2 * (i % 2) for i in range(count)),
    "n and 2n + 1": lambda a, count: ((a + i // 2) * (1 + i % 2) + i % 2 for i in range(count)),
    "three walks": lambda a, count: (
        a * (1 + i % 3) + i // 3 * (-1) ** (i % 3) for i in range(count)
    ),
}


def fresh(backend):
    return answers_of.__wrapped__(registry.load(backend))


@pytest.fixture(params=["native", "gmpy2"])
def backend(request):
    return request.param


def watch(lookup, backend):
    """Returns a list that gains the modelled seconds of each window."""
    costs, hold = [], lookup.hold
    lookup.hold = lambda slot, block: (
        costs.append(registry.load(backend).seconds(block)),
        hold(slot, block),
    )
    return costs


def assert_factors(n, found):
    assert math.prod(p**e for p, e in found.items()) == n
    assert all(type(p) is int and gmpy2.is_prime(p) and e > 0 for p, e in found.items())
    assert list(found) == sorted(found)


@pytest.mark.parametrize("order", ORDERS)
def test_a_walk_of_factors_is_read_ahead(backend, order):
    answers, count = fresh(backend), 30_000 if backend == "native" else 4000
    windows, asked = watch(answers.factors.lookup, backend), 0
    for n in ORDERS[order](10**11, count):
        assert_factors(n, answers.factorint(n))
        asked += 1
    assert asked == count
    assert len(windows) <= 40
    assert windows or (backend, order) == ("gmpy2", "stride")  # too sparse to pay in Python


@pytest.mark.parametrize("a", [2**24 - 9000, 2**32 - 9000, 2**64 - 20_000])
@pytest.mark.parametrize("order", ["up", "down"])
def test_walks_across_the_edges(a, order, instruction_set):
    answers = fresh("native")
    for n in ORDERS[order](a if order == "up" else a + 25_000, 25_000):
        assert_factors(n, answers.factorint(n))


@pytest.mark.parametrize("a", [1, 2**30 - 10**5, 10**12, 2**64 - 2 * 10**5])
def test_walks_of_primes(backend, a):
    answers = fresh(backend)
    windows, primes = watch(answers.primes.lookup, backend), [int(gmpy2.next_prime(a))]
    for _ in range(8000):
        primes.append(answers.nextprime(primes[-1]))
        assert primes[-1] == gmpy2.next_prime(primes[-2])
    assert bool(windows) or a != 10**12
    falling = fresh(backend)
    assert [falling.prevprime(p) for p in primes[:0:-1]] == primes[-2::-1]
    span = range(primes[0], primes[3000])
    assert [n for n in span if answers.isprime(n)] == primes[:3000]
    assert list(islice(answers.primes.between(primes[0], 10**40), len(primes))) == primes


def test_the_search_for_a_prime_goes_past_the_kernel():
    answers, top = fresh("native"), 2**120
    below, above = sympy.prevprime(top), sympy.nextprime(top)
    assert (answers.nextprime(below), answers.prevprime(above)) == (above, below)
    assert list(answers.primes.between(below, above + 1)) == [below, above]


@pytest.mark.parametrize("burst", [1, 5, 50, 400, 3000])
def test_walks_that_always_stop_cost_little(burst):
    answers, rng = fresh("native"), random.Random(burst)
    lookup = answers.factors.lookup
    windows, calls = watch(lookup, "native"), 30_000
    for _ in range(calls // burst):
        a = rng.randrange(2**39, 2**40 - burst)
        for n in range(a, a + burst):
            lookup.factors(n)
    assert sum(windows) <= calls * lookup.costs.miss_seconds(40)
    assert burst > 1 or not windows


def test_a_table_grows_for_many_numbers_and_not_for_one(backend):
    answers, rng = fresh(backend), random.Random(1)
    lookup, primes = answers.factors.lookup, answers.primes.lookup
    assert (answers.factorint(16 * 10**6), answers.primepi(10**7)) == ({2: 10, 5: 6}, 664579)
    assert max(lookup.table_end(), primes.table_end()) < 2**17
    for _ in range(30_000):
        n = rng.randrange(1, 2**20)
        assert_factors(n, answers.factorint(n))
    assert lookup.table_end() == 2**20


def test_counts_in_any_order(backend):
    sieve, rng = sympy.Sieve(), random.Random(2)
    sieve.extend(3 * 10**6)
    primes = sieve._list
    for stunted in True, False:
        answers, x = fresh(backend), 10**6
        if stunted:  # as above the table's limit
            answers.primes._growth.limit = 2**16
        for _ in range(150):
            x = min(max(x + int(rng.choice([-1, 1]) * 10 ** rng.uniform(0, 6.3)), 4), 29 * 10**5)
            count = bisect_right(primes, x)
            assert answers.prime(count) == primes[count - 1]
            assert answers.primepi(x) == count
            assert answers.composite(x - count - 1) == x - (primes[count - 1] == x)
            assert answers.nextprime(x, ith=300) == primes[count + 299]
        assert (answers.primes.lookup.table_end() < 2**17) == stunted


def test_published_counts_and_their_neighbours(monkeypatch):
    answers = fresh("native")
    assert (answers.primepi(10**12), answers.prime(10**10)) == (37607912018, 252097800623)
    assert answers.composite(10**9) == 1053422339
    monkeypatch.setattr(answers.primes, "_counter", None)  # what follows needs no count
    assert answers.primepi(10**12 + 10**4) == 37607912018 + 335
    assert answers.primepi(10**12 - 11) == answers.primepi(10**12 - 12) + 1 == 37607912018
    assert answers.prime(10**10 + 1) == sympy.nextprime(252097800623)


def test_many_threads(backend):
    answers, count = fresh(backend), 6000 if backend == "native" else 800

    def work(index):
        a = [10**5, 10**7, 10**10, 10**10 + 500][index % 4] * (1 + index // 4)
        for n in range(a, a + count):
            assert_factors(n, answers.factorint(n))
            assert answers.nextprime(n) == gmpy2.next_prime(n)
        return answers.primepi(10**6 + index), answers.prime(10**5)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(work, range(8)))
    finally:
        sys.setswitchinterval(interval)
    assert found == [(78498 + (index >= 3), 1299709) for index in range(8)]


def test_an_interrupt_at_any_line_spoils_no_later_answer(backend):
    answers, rng, lines, interrupts = fresh(backend), random.Random(3), [0], 0

    def trace(frame, event, _):
        if "sympy_helfgott" not in frame.f_code.co_filename or "pool" in frame.f_code.co_filename:
            return None
        lines[0] -= event == "line"
        if lines[0] == 0:
            raise KeyboardInterrupt
        return trace

    for n in range(10**10, 10**10 + (20_000 if backend == "native" else 1500)):
        lines[0] = int(10 ** rng.uniform(0, 3.5))
        sys.settrace(trace)
        try:
            answers.factorint(n), answers.nextprime(40 * n), answers.primepi(n % 10**5 * 9)
        except KeyboardInterrupt:
            interrupts += 1
        finally:
            sys.settrace(None)
        assert_factors(n, answers.factorint(n))
        assert answers.nextprime(40 * n) == gmpy2.next_prime(40 * n)
    assert interrupts > 100
    assert answers.primepi(10**5) == 9592
