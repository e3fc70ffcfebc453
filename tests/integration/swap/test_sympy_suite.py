"""sympy's own tests, as installed with it, with the swap in place."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

SYMPY = Path(sympy.__file__).parent

# A pytest plugin that watches the run without changing it.
WITNESS = """\
import json
import sympy
from sympy_helfgott import Sieve

record = {"passed": 0, "unswapped": []}

def pytest_runtest_logreport(report):
    record["passed"] += report.when == "call" and report.passed
    if not (isinstance(sympy.sieve, Sieve) and "__new__" in vars(sympy.totient)):
        record["unswapped"].append(report.nodeid)

def pytest_sessionfinish():
    record["sympy_sieved_to"] = vars(sympy.sieve)["_list"][-1]
    with open("record.json", "w") as file:
        json.dump(record, file)
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tests", "at_least"),
    [("ntheory/tests", 80), ("functions/combinatorial/tests", 45)],
)
def test_sympys_tests_pass_under_the_swap(tmp_path, tests, at_least):
    (tmp_path / "witness.py").write_text(WITNESS)
    (tmp_path / "pytest.ini").write_text("[pytest]\n")
    command = [sys.executable, "-m", "sympy_helfgott", "run", "--report", "-m", "pytest"]
    command += [
        str(SYMPY / tests),
        "-q",
        "-c",
        "pytest.ini",
        "-p",
        "witness",
        "-p",
        "no:cacheprovider",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1800)
    assert done.returncode == 0, done.stdout + done.stderr

    record = json.loads((tmp_path / "record.json").read_text())
    assert record["passed"] >= at_least
    assert record["unswapped"] == []
    # The tests needed primes, and they came from our engine, not from sympy's sieve.
    assert int(re.search(r"^isprime +(\d+)", done.stderr, re.MULTILINE)[1]) > 100
    assert record["sympy_sieved_to"] == 13
