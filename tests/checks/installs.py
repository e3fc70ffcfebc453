"""Install the package in each way that users do, outside the checkout, and run the main job.

Needs `build`, `auditwheel`, `abi3audit`, `patchelf` and git. The oldest and the newest Python on
the machine take a turn, the oldest with the lowest version of each dependency that pyproject.toml
allows. The git URL gives the last commit, and the other ways give the working tree.
"""

import os
import pty
import shutil
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from packaging.requirements import Requirement

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # it comes with `build`, as `packaging` does

ROOT = Path(__file__).resolve().parents[2]
SUPPORTED = ["3.10", "3.11", "3.12", "3.13"]
REQUIRED = {"HELFGOTT_REQUIRE_KERNEL": "1"}
PORTABLE_ONLY = {**REQUIRED, "SKBUILD_CMAKE_DEFINE": "HELFGOTT_VECTOR_BUILDS=none"}
LEFT_OUT = "the compiled kernel was left out"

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
FLINT_TESTS = ["primality", "splitting", "options", "flint", "easy_numbers", "like_sympy"]
# The stable ABI makes and reads large ints in a way of its own.
ABI_TESTS = ["self_check", "kernel_integers"]
# Between them these use every dependency.
FLOOR_TESTS = ["ranges", "arrays", "cli_plots", "executors", "primality", "like_sympy"]


def run(folder, *command, **variables):
    done = subprocess.run(
        command,
        cwd=folder,
        env={**os.environ, **variables},
        capture_output=True,
        text=True,
        start_new_session=True,  # keeps the warnings of broken builds off the terminal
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


def with_kernel(folder, python, wheel, tests, extras):
    programs = install(folder, python, wheel, "pytest", "numpy", *extras)
    arguments, answer = MAIN_JOB
    expect(run(folder, programs / "sympy-helfgott", *arguments).stdout, answer, "the main job")
    expect(run(folder, programs / "python", "-c", DROP_INS).stdout, "native\n", "the backend")
    files = [next(ROOT.glob(f"tests/**/test_{name}.py")) for name in tests]
    run(folder, programs / "pytest", "-p", "no:cacheprovider", *files)
    return f"{run(folder, python, '-V').stdout.strip()} runs {wheel.name}"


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


def build_wheel(folder, python, *arguments, **variables):
    """The wheel, and all that its build printed."""
    place = Path(tempfile.mkdtemp(dir=folder))
    pip = [python, "-m", "pip", "wheel", "-v", "--no-deps", "--no-cache-dir", "-w", place]
    done = run(folder, *pip, *arguments, PIP_QUIET="0", **variables)
    (wheel,) = place.glob("*.whl")
    return wheel, done.stdout + done.stderr


def from_sdist(folder, python, sdist):
    """The wheel is built from the sdist, so one compilation checks both, and the floors too."""
    building, running = floors()
    tools = install(folder, python, *building, "ninja")
    path = f"{tools}{os.pathsep}{os.environ['PATH']}"
    wheel, _ = build_wheel(
        folder, tools / "python", "--no-build-isolation", sdist, PATH=path, **PORTABLE_ONLY
    )
    outcome = with_kernel(folder, python, wheel, FLOOR_TESTS, running)
    return f"{outcome}, with {', '.join(building + running)}"


def from_git(folder, python):
    """The build that users get, made fit to publish."""
    wheel, _ = build_wheel(folder, python, f"git+{ROOT.as_uri()}", **REQUIRED)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    run(folder, "auditwheel", "repair", "-w", "audited", wheel, PATH=path)
    (wheel,) = folder.glob("audited/*manylinux*.whl")
    stable = run(folder, python, "-c", "import sys; print(sys.version_info >= (3, 12))").stdout
    expect(f"{'-cp312-abi3-' in wheel.name}\n", stable, "whether the ABI is the stable one")
    if "abi3" in wheel.name:
        run(folder, "abi3audit", "--strict", wheel, PATH=path)
    return with_kernel(folder, python, wheel, FLINT_TESTS + ABI_TESTS, ["python-flint"])


def path_of(folder, *names, **scripts):
    """A PATH with nothing but these programs of the machine, and these scripts."""
    place = Path(tempfile.mkdtemp(dir=folder))
    for name in names:
        (place / name).symlink_to(shutil.which(name))
    for name, script in scripts.items():
        (place / name).write_text(f"#!/bin/sh\n{script}\n")
        (place / name).chmod(0o755)
    return str(place)


def with_broken_tools(folder, sdist):
    """Each way in which the kernel's build can fail gives a wheel without it, and says so."""
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    python = install(folder, sys.executable, *stated["build-system"]["requires"]) / "python"
    import cmake  # of this environment: the new one has neither it nor Ninja
    import ninja

    with_cmake = {"cmake": f'exec {cmake.CMAKE_BIN_DIR}/cmake "$@"'}
    with_both = {**with_cmake, "ninja": f'exec {ninja.BIN_DIR}/ninja "$@"'}
    # This one passes CMake's own trials, and fails on the first real source.
    fussy = f'case "$*" in *Unity*) exit 1;; esac; exec {shutil.which("g++")} "$@"'
    cases = {
        "no compiler": path_of(folder, **with_both),
        "no CMake": path_of(folder, "g++", "as", "ld"),
        "no make or Ninja": path_of(folder, "g++", "as", "ld", **with_cmake),
        "a compiler that never works": path_of(folder, **with_both, **{"g++": "exit 1"}),
        "a compiler that fails later": path_of(folder, "as", "ld", **with_both, **{"g++": fussy}),
    }
    arguments = folder, python, "--no-build-isolation", sdist
    for case, path in cases.items():
        wheel, printed = build_wheel(*arguments, PATH=path)
        expect(printed.count(LEFT_OUT), 1, f"the number of warnings with {case}")
        expect(wheel.name.partition("-py3-")[2], "none-any.whl", f"the tags with {case}")
        libraries = [name for name in zipfile.ZipFile(wheel).namelist() if name.endswith(".so")]
        expect(libraries, [], f"the compiled files with {case}")
    with suppress(SystemExit):
        build_wheel(*arguments, PATH=cases["no compiler"], **REQUIRED)
        raise AssertionError("a build that requires the kernel did without it")
    return f"It installs, and says what it left out, with: {'; '.join(cases)}"


def on_a_terminal(*command, **variables):
    """What the command shows there."""
    screen, terminal = pty.openpty()
    environment = {**os.environ, **variables}
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], terminal)
    own_terminal = [shutil.which("setsid"), "--ctty", "--wait"]
    with subprocess.Popen([*own_terminal, *command], env=environment, **streams) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError), open(screen, "rb", buffering=0) as stream:
            while chunk := stream.read(4096):
                shown += chunk
    expect(process.returncode, 0, f"the status after {shown.decode()}")
    return shown.decode()


def without_compiler(folder, sdist):
    programs = install(folder, sys.executable, "pip")
    pip = programs / "pip", "install", "--no-compile", "--no-cache-dir", sdist
    shown = on_a_terminal(*pip, PATH=path_of(folder))
    expect(shown.count(LEFT_OUT), 1, "the number of warnings of a plain `pip install`")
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
        checks = [
            pool.submit(from_sdist, folder, pythons[0], sdist),
            pool.submit(from_git, folder, pythons[-1]),
            pool.submit(without_compiler, folder, sdist),
            pool.submit(with_broken_tools, folder, sdist),
        ]
        for check in checks:
            print(check.result(), flush=True)


if __name__ == "__main__":
    main()
