"""`gap_scan`, and `prime_gaps` where it skips ahead, against gaps between primes found by GMP."""

import math
import pickle
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations_with_replacement, pairwise

import gmpy2
import pytest

import sympy_helfgott as sh
from sympy_helfgott._backends.contract import primality
from sympy_helfgott._engine.planning.planner import Planner
from sympy_helfgott._engine.request.request import request_for

WAYS = [{}, {"max_memory": 2**17}, {"backend": "gmpy2", "max_memory": 2**18}, {"threads": 3}]


def true_gaps(a, b):
    primes = [int(gmpy2.next_prime(max(a, 1) - 1))]
    while primes[-1] < b:
        primes.append(int(gmpy2.next_prime(primes[-1])))
    return [(p, q - p) for p, q in pairwise(primes[:-1])]


def true_scan(a, b):
    gaps, maximal, longest = true_gaps(a, b), [], 0
    for p, gap in gaps:
        if gap > longest:
            maximal.append((p, longest := gap))
    merit, p = max(((gap / math.log(p), p) for p, gap in gaps), default=(None, None))
    return Counter(gap for _, gap in gaps), {gap: p for p, gap in reversed(gaps)}, maximal, merit, p


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("a", [-5, 10**9, 2**64 - 10**5, 2**120 - 10**4])
def test_a_scan(a, options):
    b = a + (2 * 10**4 if a > 2**100 else 2 * 10**5)
    assert sh.gap_scan(a, b, **options) == true_scan(a, b)


@pytest.mark.parametrize("backend", [None, "gmpy2", "sympy"])
def test_scans_of_few_primes(backend):
    for a, b in [*combinations_with_replacement(range(14), 2), (1328, 1362), (1327, 1362)]:
        assert sh.gap_scan(a, b, backend=backend) == true_scan(a, b)


def test_the_maximal_gaps_below_a_billion():
    scan = sh.gap_scan(0, 10**9)  # OEIS A002386, A005250, A007508 and A006880
    assert (len(scan.maximal), scan.maximal[-1]) == (30, (436273009, 282))
    assert (scan.counts[2], sum(scan.counts.values())) == (3424506, 50847534 - 1)
    assert list(scan.counts) == list(scan.first) == sorted(scan.counts)


@pytest.mark.parametrize("workers", [2, 7, 100])
def test_a_gap_across_tasks_counts_once(workers):
    with ThreadPoolExecutor(workers) as pool:
        assert sh.gap_scan(31_000, 32_000, executor=pool) == true_scan(31_000, 32_000)


def test_a_scan_is_pickled_under_its_public_name():
    data = pickle.dumps(scan := sh.gap_scan(1, 100))
    assert b"_api" not in data
    assert pickle.loads(data) == scan


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("a", [0, 10**12, 2**64 - 10**5, 10**30])
def test_skipping_ahead(a, options):
    rng, gaps = random.Random(a), true_gaps(a, a + 2 * 10**5)
    for _, least in [*sorted(gaps, key=lambda gap: -gap[1])[:400:80], (0, 10**30)]:
        low, high = a + rng.randrange(99), a + 2 * 10**5 - rng.randrange(99)
        for min_gap in least, least + 1:
            found = sh.prime_gaps(low, high, min_gap, method="partial", **options)
            assert list(found) == [(p, g) for p, g in gaps if g >= min_gap and low <= p < high - g]


def test_many_walks_on_several_threads():
    a, b = 10**15, 10**15 + 10**8
    skipped = sh.prime_gaps(a, b, 300, method="partial", threads=3)
    assert list(skipped) == list(sh.prime_gaps(a, b, 300, method="classical"))


def test_a_long_gap_is_sought_by_skipping():
    request = request_for("primes", 10**30, 10**30 + 10**8, {})
    assert Planner(request._replace(min_gap=1000)).first.block.min_gap == 1000
    assert Planner(request._replace(min_gap=10)).first.block.min_gap == 1


@pytest.mark.parametrize("backend", [None, "gmpy2"])
def test_a_proof_covers_the_gaps_that_are_passed_over(backend, monkeypatch):
    proven, a, b = [], 10**30, 10**30 + 10**5
    monkeypatch.setattr(primality, "flint_available", lambda: True)
    monkeypatch.setattr(primality, "confirm", proven.append)
    found = list(sh.prime_gaps(a, b, 400, proof=True, backend=backend))
    gaps = true_gaps(a, b)
    assert found == [gap for gap in gaps if gap[1] >= 400]
    assert found == [(p, q - p) for p, q in pairwise(proven) if q - p >= 400]
    assert (proven[0], proven[-1]) == (gaps[0][0], sum(gaps[-1]))
    assert len(proven) < len(gaps) / 2
