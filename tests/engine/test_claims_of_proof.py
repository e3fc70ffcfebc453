"""`plan(...).proven` against the blocks that really run."""

from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

import sympy_helfgott as sh
from sympy_helfgott._engine.streaming import stream

WINDOWS = [(10**15, 10**5), (2**64 - 3000, 3000), (2**64 - 3000, 6000), (10**20, 10**5)]
OPTIONS = [
    {},
    {"proof": True},
    {"method": "helfgott"},
    {"method": "partial"},
    {"max_memory": 2**18},
    {"threads": 1},
]


@pytest.fixture
def tested(monkeypatch):
    """The blocks so far that left a prime to Baillie–PSW above 2^64."""
    blocks, start = [], stream._start

    def record(steps, *arguments):
        for block in (step.block for step in steps):
            if block.method == "partial" and not block.proof and block.b > 2**64:
                blocks.append(block)
        return start(steps, *arguments)

    monkeypatch.setattr(stream, "_start", record)
    return blocks


def test_a_claim_of_proof_holds_for_every_block(tested, tmp_path):
    claims, unproven = 0, 0
    with ThreadPoolExecutor(2) as pool:
        for i, ((a, width), options) in enumerate(product(WINDOWS, OPTIONS)):
            b, near = a + width, a + min(width, 6000)
            for kind, job, bounds, more in [
                ("primes", sh.primerange_interval, (a, b), {}),
                ("primes", sh.count_primes, (a, b), {}),
                ("primes", sh.count_primes, (a, b), {"executor": pool}),
                ("primes", sh.count_primes, (a, b), {"checkpoint": tmp_path / str(i)}),
                ("mobius", sh.mobius_range, (a, near), {}),
                ("factors", sh.factorint_interval, (-a - 50, -a), {}),
            ]:
                tested.clear()
                proven = sh.plan(kind, *bounds, **options, **more).proven
                result = job(*bounds, **options, **more)
                assert isinstance(result, int) or list(result)
                assert not (proven and tested), (kind, bounds, options, more)
                claims, unproven = claims + proven, unproven + bool(tested)
    assert claims > 80
    assert unproven > 20


@pytest.mark.parametrize(
    ("a", "width", "options"),
    [
        (10**20, 10**7, {}),
        (10**23, 10**8, {"checkpoint": "unused.json"}),
        (10**21, 3 * 10**7, {"max_memory": 2**20}),
        (1, float("inf"), {}),
    ],
)
def test_a_job_that_may_test_above_a_word_claims_no_proof(a, width, options):
    assert not sh.plan("primes", a, a + width, **options).proven
    assert sh.plan("primes", a, a + width, proof=True, **options).proven
