"""Install the package in each way that users do, outside the checkout, and run the main job.

Needs `build` and git. The oldest and the newest Python on the machine take a turn, the oldest with
the lowest version of each dependency that pyproject.toml allows. The git URL gives the last commit,
and the other ways give the working tree.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from packaging.requirements import Requirement

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # it comes with `build`, as `packaging` does

ROOT = Path(__file__).resolve().parents[2]
SUPPORTED = ["3.10", "3.11", "3.12", "3.13"]
PORTABLE_ONLY = {"SKBUILD_CMAKE_DEFINE": "HELFGOTT_VECTOR_BUILDS="}  # a third of the build time

# The paper's own case.
MAIN_JOB = ["count", "5e18-2e7", "--width", "4e7", "--method", "helfgott"], "929245\n"
DROP_INS = """
import importlib.resources, sympy, sympy_helfgott as sh
a, b = 2**64 - 20, 2**64 + 20
assert list(sh.primerange_interval(a, b)) == list(sympy.primerange(a, b))
assert list(sh.factorint_interval(a, b)) == [sympy.factorint(n) for n in range(a, b)]
assert list(sh.mobius_range(a, b)) == [sympy.mobius(n) for n in range(a, b)]
with sh.installed():
    assert sympy.prime(10**4) == 104729
for name in "py.typed", "_kernel/interface.pyi":
    assert (importlib.resources.files(sh) / name).is_file(), name
print(sh.plan("primes", a, b).backend)
"""
TWO_LARGE_JOBS = (
    "import sympy_helfgott as sh; "
    "print([sh.count_primes(0, 10**8, method='classical') for _ in 'ab'])"
)
# FLINT changes sympy's ground types, so its tests run in an environment of their own.
FLINT_TESTS = ["primality", "splitting", "options", "flint", "easy_numbers"]
# Between them these use every dependency.
FLOOR_TESTS = ["ranges", "arrays", "cli_plots", "executors", "primality"]


def run(folder, *command, **variables):
    done = subprocess.run(
        command, cwd=folder, env={**os.environ, **variables}, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done


def expect(found, wanted, what):
    if found != wanted:
        raise SystemExit(f"{what}: expected {wanted!r}, found {found!r}")


def interpreters():
    """The supported Pythons that run here, oldest first."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    for version in SUPPORTED:
        for path in [*pyenv.glob(f"{version}.*/bin/python"), shutil.which(f"python{version}")]:
            if path and not subprocess.run([path, "-V"], capture_output=True).returncode:
                yield path
                break


def install(folder, python, *requirements, **variables):
    """The folder of programs of a new environment that has the requirements."""
    place = Path(tempfile.mkdtemp(dir=folder))
    run(folder, python, "-m", "venv", place)
    run(folder, place / "bin/pip", "install", "--no-compile", *requirements, **variables)
    return place / "bin"


def with_kernel(folder, python, requirement, tests, extras=()):
    programs = install(folder, python, requirement, "pytest", "numpy", *extras, **PORTABLE_ONLY)
    arguments, answer = MAIN_JOB
    expect(run(folder, programs / "sympy-helfgott", *arguments).stdout, answer, "the main job")
    expect(run(folder, programs / "python", "-c", DROP_INS).stdout, "native\n", "the backend")
    files = [next(ROOT.glob(f"tests/**/test_{name}.py")) for name in tests]
    run(folder, programs / "pytest", "-p", "no:cacheprovider", *files)
    return f"{run(folder, python, '-V').stdout.strip()} runs {requirement}"


def lowest(requirement):
    """Turn ``name>=1.2`` into ``name==1.2``."""
    parsed = Requirement(requirement)
    floors = [clause.version for clause in parsed.specifier if clause.operator == ">="]
    expect(len(floors), 1, f"the number of lowest versions in {requirement!r}")
    parsed.specifier = Requirement(f"{parsed.name}=={floors[0]}").specifier
    return str(parsed)


def floors():
    """The lowest versions of what builds the package, and of what it runs with, extras included."""
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    cmake = "cmake" + stated["tool"]["scikit-build"]["cmake"]["version"]
    building = [*stated["build-system"]["requires"], cmake]
    groups = [
        stated["project"]["dependencies"],
        *stated["project"]["optional-dependencies"].values(),
    ]
    return list(map(lowest, building)), sorted({lowest(one) for group in groups for one in group})


def from_wheel(folder, python, sdist):
    """The wheel is built from the sdist, so one compilation checks both, and the floors too."""
    building, running = floors()
    tools = install(folder, python, *building, "ninja")
    command = [tools / "pip", "wheel", "--no-deps", "--no-build-isolation", sdist]
    run(folder, *command, PATH=f"{tools}{os.pathsep}{os.environ['PATH']}", **PORTABLE_ONLY)
    (wheel,) = folder.glob("*.whl")
    outcome = with_kernel(folder, python, wheel, FLOOR_TESTS, running)
    return f"{outcome}, with {', '.join(building + running)}"


def without_compiler(folder, python, sdist):
    programs = install(folder, python, "--no-cache-dir", sdist, CC="false", CXX="false")
    done = run(folder, programs / "python", "-c", DROP_INS)
    expect((done.stdout, done.stderr), ("gmpy2\n", ""), "a small job without the kernel")
    done = run(folder, programs / "sympy-helfgott", "primes", "1e30", "--width", "60")
    expect(done.stdout, f"{10**30 + 57}\n", "the command without the kernel")
    done = run(folder, programs / "python", "-W", "always", "-c", TWO_LARGE_JOBS)
    expect(done.stdout, "[5761455, 5761455]\n", "large jobs without the kernel")
    expect(done.stderr.count("the compiled kernel is not built"), 1, "the number of warnings")
    return "With no compiler it runs on gmpy2, and says so once"


def main():
    pythons = list(interpreters()) or [sys.executable]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(os.cpu_count()) as pool:
        folder = Path(name)
        run(folder, sys.executable, "-m", "build", "--sdist", "--outdir", folder, ROOT)
        (sdist,) = folder.glob("*.tar.gz")
        url = f"git+{ROOT.as_uri()}"
        checks = [
            pool.submit(from_wheel, folder, pythons[0], sdist),
            pool.submit(with_kernel, folder, pythons[-1], url, FLINT_TESTS, ["python-flint"]),
            pool.submit(without_compiler, folder, sys.executable, sdist),
        ]
        for check in checks:
            print(check.result(), flush=True)


if __name__ == "__main__":
    main()
