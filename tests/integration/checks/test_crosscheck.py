import math
import random

import fake_backends
import pytest
import sympy
from fake_backends import FALSE_PRIME, LOST_PRIME

from sympy_helfgott import check_backend, crosscheck, installed
from sympy_helfgott._cli.main import main
from sympy_helfgott._integration.checks.crosscheck import _runs
from sympy_helfgott._integration.checks.oracle import compare

LIES = [
    ("primes", FALSE_PRIME, True, False),
    ("factors", FALSE_PRIME, {FALSE_PRIME: 1}, {257: 1, 263: 1}),
    ("mobius", FALSE_PRIME, -1, 1),
    ("primes", LOST_PRIME, False, True),
    ("factors", LOST_PRIME, {3: 1, 7: 1}, {LOST_PRIME: 1}),
    ("mobius", LOST_PRIME, 1, -1),
]


@pytest.fixture(scope="module", autouse=True)
def _fakes(tmp_path_factory):
    with fake_backends.registered(tmp_path_factory.mktemp("site")):
        yield


@pytest.mark.parametrize("backend", [None, "gmpy2", "sympy"])
@pytest.mark.parametrize(("a", "b"), [(-50, 300), (-9, -2), (2**64 - 10, 2**64 + 15), (9, 2)])
def test_right_backends_pass(backend, a, b):
    report = crosscheck(a, b, backend=backend)
    assert (report.ok, report.checked, report.mismatches) == (True, max(0, b - a), [])
    assert report


def test_a_wrong_backend_is_caught_and_each_answer_named():
    report = crosscheck(67500, 67700, backend="liar")
    assert not report
    assert (report.ok, report.checked, report.mismatches) == (False, 200, LIES)
    assert str(report).splitlines()[:4] == [
        "FAILED, 6 mismatches: [67500, 67700) by backend 'liar' against sympy on 200 integers "
        "(primes, factors, mobius)",
        "  isprime(67591): got True, sympy gives False",
        "  factorint(67591): got {67591: 1}, sympy gives {257: 1, 263: 1}",
        "  mobius(67591): got -1, sympy gives 1",
    ]


def test_a_wrong_backend_is_caught_after_it_has_misled_sympy():
    sympy.sieve._reset()  # the swap would keep the true primes that an earlier test sieved
    with installed("liar"):
        sympy.sieve.extend(70000)
        assert sympy.isprime(FALSE_PRIME)
        assert not sympy.isprime(LOST_PRIME)
        if hasattr(sympy, "factor_cache"):
            sympy.factor_cache[FALSE_PRIME] = FALSE_PRIME
        assert crosscheck(67500, 67700, backend="liar").mismatches == LIES
        assert crosscheck(67500, 67700, backend="gmpy2").ok
        assert FALSE_PRIME in sympy.sieve  # the swap is still there


def test_what_a_backend_cannot_give_is_left_out_and_the_report_says_so():
    report = crosscheck(1, 100, backend="onlyprimes")
    assert (report.ok, report.kinds) == (True, ("primes",))
    assert str(report).endswith("on 99 integers (primes)")
    assert [m.n for m in crosscheck(1, 10, backend="noprimes").mismatches] == [2, 3, 5, 7]


def test_an_answer_of_the_wrong_form_is_a_mismatch():
    report = crosscheck(10, 20, backend="short")
    assert [(m.kind, m.n) for m in report.mismatches] == [(kind, 10) for kind in report.kinds]
    assert "only 9 values for 10 numbers" in str(report)


@pytest.mark.parametrize(
    "ranges",
    [
        {"primes": [2, 3, 3]},
        {"primes": [2, 3, 5]},
        {"mobius": [-1, -1]},
        {"mobius": [-1, -1, 0, 0]},
        {"factors": [{2: 1}, {3: 1}, {2: 2}, {}]},
    ],
)
def test_surplus_and_missing_values_are_noticed(ranges):
    assert [[m.n for m in found] for found in compare(2, 5, ranges)] == [[], [], [4]]


def test_a_sample_follows_its_seed():
    def caught(seed):
        return [m.n for m in crosscheck(1, 10**6, 300, seed, backend="noprimes").mismatches]

    assert caught(1) == caught(1) != caught(2)
    assert caught(1)[0] < 250_000
    assert caught(1)[-1] > 750_000


def test_a_sample_of_a_vast_interval():
    report = crosscheck(-(10**19), 10**19, sample=20, seed=5)
    assert (report.ok, report.checked) == (True, 20)
    assert "sampled with seed 5" in str(report)
    assert crosscheck(1, 50, sample=1000).checked == 49


def test_runs_are_disjoint_and_inside():
    rng = random.Random(0)
    for seed in range(300):
        start, width = rng.randrange(-50, 50), rng.randrange(1, 200)
        count = rng.randint(1, width)
        numbers = [n for run in _runs(start, width, count, seed) for n in range(*run)]
        assert len(numbers) == len(set(numbers) & set(range(start, start + width))) == count


def test_progress_counts_the_integers_compared():
    calls = []
    crosscheck(1, 10**6, sample=30, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (30, 30)


@pytest.mark.parametrize(
    ("args", "options", "error", "cause"),
    [
        ((1, math.inf), {}, ValueError, "b must be finite"),
        ((1, 9, 0), {}, ValueError, "sample"),
        ((1, 9, 2.5), {}, TypeError, "sample"),
        ((1, 9, 2, None), {}, TypeError, "seed"),
        ((1, 9), {"backend": "nonesuch"}, ValueError, "nonesuch"),
        ((1, 9), {"backend": "sympy", "method": "helfgott"}, ValueError, "no method"),
        ((1, 9), {"colour": 1}, TypeError, "colour"),
    ],
)
def test_bad_arguments(args, options, error, cause):
    with pytest.raises(error, match=cause):
        crosscheck(*args, **options)


@pytest.mark.parametrize(("backend", "status", "word"), [("liar", 1, "FAILED"), ("gmpy2", 0, "OK")])
def test_the_command(capfd, backend, status, word):
    assert main(["check", "67500", "67700", "--backend", backend]) == status
    assert capfd.readouterr().out.startswith(word)


def test_numbers_too_long_for_str():
    n, text = 10**5000, "1" + "0" * 5000
    report = crosscheck(n, n + 1, backend="gmpy2")
    assert str(report).startswith(f"OK: [{text}, {text[:-1]}1) by backend 'gmpy2'")
    assert text in repr(report)
    assert f"seed {text}," in str(crosscheck(1, 100, sample=4, seed=n))
    assert check_backend(backend_raising(n), below=3).mismatches[0].ours == f"KeyError: {text}"

    [[wrong, misplaced]] = compare(n, n + 1, {"factors": [{n: 1}], "primes": [n + 1]})
    right = "{2: 5000, 5: 5000}"
    assert str(wrong) == f"factorint({text}): got {{{text}: 1}}, sympy gives {right}"
    assert repr(wrong) == f"Mismatch(kind='factors', n={text}, ours={{{text}: 1}}, sympy={right})"
    assert misplaced.ours == f"ValueError: {text[:-1]}1 is listed out of place"


def backend_raising(key):
    return type("Raising", (), {"primes": lambda self, a, b: {}[key]})
