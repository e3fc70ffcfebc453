"""Results that a release pickled load for good, and new pickles name no private module."""

import pickle
import pickletools
import subprocess
import sys
import typing
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import sympy_helfgott as sh

RECORDED = sorted((Path(__file__).parents[1] / "data").glob("results-*.pickle"))


@pytest.fixture(params=RECORDED, ids=lambda path: path.stem)
def old(request):
    return pickle.loads(request.param.read_bytes())


def test_old_results_are_whole(old):
    assert old["scan"] == sh.mertens_scan(1, 10**4 + 1, reciprocal=True)
    assert (type(old["scan"]), old["scan"].argmin) == (sh.MertensScan, 9861)
    assert (type(old["plan"]), old["plan"][:3]) == (sh.Plan, ("native", "partial", False))
    assert type(old["report"]) is sh.Report
    assert old["report"].mismatches == [sh.Mismatch("primes", 341, True, False)]
    assert list(old["table"]) == [sympy.factorint(2**64 + i) for i in (12, 13, 14)]


@pytest.mark.parametrize("name", ["sieve", "installed sieve"])
def test_an_old_sieve_goes_on(old, name):
    sieve = old[name]
    assert (type(sieve), sieve._list[24], sieve[1000]) == (sh.Sieve, 97, 7919)
    assert list(sieve.totientrange(15, 25)) == [sympy.totient(n) for n in range(15, 25)]


def test_old_pickles_of_functions_are_the_functions(old):
    assert old["functions"] == {name: getattr(sh, name) for name in old["functions"]}
    assert old["column"] is sh.arrays.totient


def test_an_old_pickle_loads_before_the_package_is_imported():
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)['scan'].value)"
    for path in RECORDED:
        found = subprocess.check_output([sys.executable, "-c", program], input=path.read_bytes())
        assert found.strip() == b"-23"


def test_new_pickles_name_public_paths(old):
    named = [
        text for code, text, _ in pickletools.genops(pickle.dumps(old, 2)) if code.name == "GLOBAL"
    ]
    modules = {text.split()[0] for text in named if text.startswith("sympy_helfgott")}
    assert modules == {"sympy_helfgott", "sympy_helfgott.arrays"}


def test_the_annotations_of_a_result_resolve():
    assert (
        typing.get_type_hints(sh.MertensScan)["reciprocal_sum"] == tuple[Fraction, Fraction] | None
    )
