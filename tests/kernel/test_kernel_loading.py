"""A package without its kernel borrows an installed one, or says why it is slow."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import pytest

import sympy_helfgott as sh
from sympy_helfgott import _kernel
from sympy_helfgott._backends import registry

JOBS = """
import sympy_helfgott as sh
print(sh.plan("primes", 1, 100).backend, sh.count_primes(1, 100))
for _ in range(2):
    sh.primerange_interval(10**10)
"""


@pytest.fixture
def checkout(tmp_path):
    package = Path(sh.__file__).parent
    ignore = shutil.ignore_patterns("*.so", "__pycache__")
    return shutil.copytree(package, tmp_path / "sympy_helfgott", ignore=ignore)


def run_in(checkout, installed):
    environment = {**os.environ, "PYTHONPATH": str(installed)}
    command = [sys.executable, "-S", "-W", "always", "-c", JOBS]
    if not installed:  # gmpy2, but no copy of this package
        import gmpy2

        for path in Path(gmpy2.__file__).parents[1].glob("gmpy2*"):
            (checkout.parent / path.name).symlink_to(path)
    else:
        command.remove("-S")
    return subprocess.run(
        command, cwd=checkout.parent, env=environment, capture_output=True, text=True, check=True
    )


def installed_root():
    return Path(_kernel.load().__file__).parents[2]


def test_a_checkout_borrows_the_installed_kernel(checkout):
    result = run_in(checkout, installed_root())
    assert (result.stdout, result.stderr) == ("native 25\n", "")


def test_a_kernel_of_other_sources_is_not_borrowed(checkout):
    with open(checkout / "_kernel" / "lattice" / "lattice.cpp", "a") as source:
        source.write("// changed\n")
    result = run_in(checkout, installed_root())
    assert result.stdout == "gmpy2 25\n"
    assert result.stderr.count("built from other sources") == 1


def test_without_a_kernel_a_large_job_warns_once(checkout):
    result = run_in(checkout, "")
    assert result.stdout == "gmpy2 25\n"
    assert result.stderr.count("slower, because the compiled kernel is not built") == 1


def test_each_instruction_set_is_its_own_build(instruction_set):
    assert _kernel.load().__name__.endswith(instruction_set)


def test_the_built_in_backends_are_registered_like_any_other():
    registered = {point.name: point.value for point in entry_points(group=registry.GROUP)}
    assert registry.BUILT_IN.items() <= registered.items()
    assert registry.BUILT_IN.items() <= registry._discover().items()
