import _thread
import math
import random
import threading
from itertools import islice, pairwise

import pytest
from oracles import LEAST_MEMORY, METHODS

import sympy_helfgott as sh
from sympy_helfgott._engine.planning.planner import Planner
from sympy_helfgott._engine.request.request import request_for


@pytest.mark.parametrize(
    ("kind", "a", "width", "backend", "method", "proven"),
    [
        ("primes", 0, 10**10, "native", "classical", True),
        ("primes", 10**18, 1000, "native", "partial", True),
        ("primes", 10**21, 10**9, "native", "helfgott", False),
        ("mobius", 10**21, 10**8, "native", "helfgott", False),
        ("factors", 10**24, 3000, "native", "partial", False),
        ("factors", -(10**24), 3000, "native", "partial", False),
        ("primes", 10**100, 1000, "native", "partial", False),
        ("primes", 10**1000, 1000, "native", "partial", False),
    ],
)
def test_plans(kind, a, width, backend, method, proven):
    job = sh.plan(kind, a, a + width)
    assert (job.backend, job.method, job.proven) == (backend, method, proven)
    assert 0 < job.memory <= 256 * 2**20
    assert 0 < job.seconds < 1000


def test_plans_of_nothing_and_of_no_end():
    assert sh.plan("primes", 9, 3).seconds == 0
    assert sh.plan("mobius", 1, math.inf).seconds == math.inf
    assert sh.plan("primes", 1, 10**500).backend == "native"


def test_blocks_tile_the_interval_within_memory_and_the_conditions_of_their_method():
    rng = random.Random(7)
    for _ in range(400):
        a = int(10 ** rng.uniform(0, 22))
        b = rng.choice([math.inf, a + int(10 ** rng.uniform(0, 12))])
        options = {
            "backend": rng.choice(["native", "gmpy2"]),
            "method": rng.choice(METHODS),
            "threads": rng.choice([1, 2, 64]),
            "max_memory": int(LEAST_MEMORY * 10 ** rng.uniform(0, 5)),
        }
        kind = rng.choice(["primes", "factors", "mobius"])
        try:
            planner = Planner(request_for(kind, a, b, options))
        except ValueError as error:
            assert "max_memory" in str(error)  # noqa: PT017
            continue
        rounds = list(islice(planner.rounds(ramp=rng.random() < 0.5), 12))
        blocks = [step.block for steps in rounds for step in steps]
        assert blocks[0].a == a
        assert len(rounds) == 12 or blocks[-1].b == b
        assert all(first.b == second.a for first, second in pairwise(blocks))
        for steps in rounds:
            scratch = max(len(steps), steps[0].threads) * steps[0].scratch
            assert sum(step.block_memory for step in steps) + scratch <= options["max_memory"]
        for block in blocks:
            assert options["method"] in ("auto", block.method)
            if block.method != "partial" and block.bound < math.isqrt(block.b - 1):
                assert block.method == "helfgott"
                assert block.bound >= 64
                assert block.bound**3 >= 2 * block.b
                assert block.b <= 2 * block.a


@pytest.mark.parametrize("kind", ["primes", "factors", "mobius"])
def test_a_generator_starts_small_and_grows(kind):
    planner = Planner(request_for(kind, 10**21, math.inf, {}))
    steps = [steps[0] for steps in islice(planner.rounds(ramp=True), 6)]
    assert steps[0].seconds < 0.01
    assert steps[-1].block.method == "helfgott"
    assert steps[-1].width > 10**7


def test_small_jobs_start_no_thread(monkeypatch):
    monkeypatch.setattr(_thread, "start_new_thread", lambda *_: pytest.fail("a thread started"))
    for method in "classical", "combinatorial":
        assert sh.count_primes(1, 10**5, method=method, threads=8) == 9592
    assert len(list(sh.factorint_interval(10**6, 10**6 + 100, threads=8))) == 100


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("run", "a", "width", "backend"),
    [
        (sh.count_primes, 10**20, 10**7, "native"),
        (sh.mobius_sum, 10**19, 10**6, "native"),
        (lambda *a, **k: list(sh.factorint_interval(*a, **k)), 10**19, 1000, "native"),
        (sh.count_primes, 10**13, 10**5, "gmpy2"),
    ],
)
def test_progress_moves_inside_one_block(run, a, width, backend, threads):
    calls = []
    run(
        a,
        a + width,
        backend=backend,
        method="helfgott",
        threads=threads,
        progress=lambda done, total: calls.append((done, total, threading.current_thread())),
    )
    done, totals, callers = zip(*calls, strict=True)
    assert len(done) > 4
    assert list(done) == sorted(set(done))
    assert (done[-1], set(totals), set(callers)) == (width, {width}, {threading.current_thread()})


def test_progress_bar(capsys):
    assert sh.count_primes(1, 10**6, method="classical", progress=True) == 78498
    captured = capsys.readouterr()
    assert "100%" in captured.err
    assert captured.out == ""
