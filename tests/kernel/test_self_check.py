"""The kernel's known answers are right, and a build that misses one gives way to the next."""

import os
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest
from self_check_answers import ANSWERS

import sympy_helfgott as sh
from sympy_helfgott import _kernel
from sympy_helfgott._kernel import self_check

JOB = """
import sympy_helfgott as sh
for _ in range(2):
    print(sh.plan("primes", 1, 100).backend, sh.count_primes(10**12, 10**12 + 10**4))
"""
BUILDS = _kernel.instruction_sets()
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="macOS refuses an altered library")


def test_every_stage_has_an_independent_answer():
    assert list(ANSWERS) == list(self_check.STAGES)


@pytest.mark.parametrize("stage", ANSWERS)
def test_known_answers(stage):
    (job, known), answer = self_check.STAGES[stage], ANSWERS[stage]()
    assert self_check.digest(answer) == known
    for name in BUILDS:
        assert job(_kernel._import(name)) == answer


def test_every_build_passes(instruction_set):
    assert _kernel.fault(instruction_set) is None


class Altered:
    """The kernel, with a note of what is asked of it, and with some of that replaced."""

    def __init__(self, **replaced):
        self.replaced, self.asked = replaced, set()

    def __getattr__(self, name):
        self.asked.add(name)
        return self.replaced.get(name) or getattr(_kernel.load(), name)


def test_no_part_of_the_kernel_is_left_out():
    kernel = Altered()
    assert self_check.fault(kernel) is None
    public = {name for name in dir(_kernel.load()) if not name.startswith("_")}
    no_answers = {"compiler", "prepare_thread", "supported", "lattice_points"}
    made_by_others = {"FactorTable", "PrimeCount"}
    assert public - kernel.asked == no_answers | made_by_others


def test_an_error_is_a_fault_but_a_lack_of_memory_is_not():
    def raising(error):
        def smooth(*_):
            raise error

        return Altered(smooth=smooth)

    fault = self_check.fault(raising(ValueError("a span leaves its window")))
    assert fault == "ValueError in the stage of progressions (a span leaves its window)"
    with pytest.raises(MemoryError):
        self_check.fault(raising(MemoryError()))


def test_curves_that_find_nothing_do_not_hang_the_check():
    class Search:
        def step(self, n):
            return 1

    assert self_check.fault(Altered(Search=Search)) == "a wrong answer in the stage of splitting"


def miscompiled(library):
    """With a wrong entry in the Expansions of classical/wheel.cpp, which list sieving primes."""
    right, wrong = (struct.pack("5Q", 0, 1, residue, 1 | 7 << 16, 11) for residue in (7, 11))
    assert right in library
    return library.replace(right, wrong)


@pytest.fixture
def run_broken(tmp_path):
    def run(names, *arguments, damage=miscompiled):
        package = tmp_path / "sympy_helfgott"
        shutil.copytree(Path(sh.__file__).parent, package, dirs_exist_ok=True)
        for name in BUILDS:
            source = Path(_kernel._import(name).__file__)
            library = source.read_bytes()
            (package / "_kernel" / source.name).write_bytes(
                damage(library) if name in names else library
            )
        command = [sys.executable, "-W", "always", *arguments]
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    return run


@on_linux
def test_the_damage_would_give_wrong_counts(run_broken):
    unchecked = "from sympy_helfgott._kernel import self_check; self_check.STAGES.clear()"
    count = "print(sh.count_primes(10**12, 10**12 + 10**5, method='classical'))"
    job = f"{unchecked}; import sympy_helfgott as sh; {count}"
    assert run_broken([], "-c", job).stdout == "3614\n" != run_broken(BUILDS, "-c", job).stdout


@on_linux
@pytest.mark.parametrize("count", range(1, len(BUILDS) + 1))
def test_a_broken_build_gives_way_with_one_warning(run_broken, count):
    done = run_broken(BUILDS[:count], "-c", JOB)
    backend, instead = ("native", f"the {BUILDS[count]} build") if BUILDS[count:] else ("gmpy2", "")
    assert done.stdout == f"{backend} 335\n" * 2
    assert done.stderr.count(f"the {BUILDS[0]} build of sympy_helfgott's kernel fails") == 1
    assert f"Using {instead or 'Python'} instead" in done.stderr


@on_linux
@pytest.mark.skipif(len(BUILDS) < 2, reason="needs a second build")
def test_a_build_that_cannot_be_imported_gives_way(run_broken):
    done = run_broken(BUILDS[:1], "-c", JOB, damage=lambda library: b"")
    assert done.stdout == "native 335\n" * 2
    assert "cannot be imported" in done.stderr


@on_linux
def test_backends_shows_each_result_and_the_versions(run_broken):
    shown = run_broken(BUILDS[:1], "-m", "sympy_helfgott", "backends").stdout
    assert f"self-check of {BUILDS[0]}: FAILED: a wrong answer in the stage of " in shown
    assert shown.count(": passed\n") == len(BUILDS) - 1
    for fact in _kernel.compiler(), sys.version.split()[0], f"sympy-helfgott {sh.__version__}":
        assert fact in shown
