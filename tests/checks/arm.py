"""Cross-compile the kernel for 64-bit ARM, and run its tests under emulation.

For Debian 12, with `apt-get install g++-aarch64-linux-gnu qemu-user`. Python for ARM is unpacked
into the working folder, and the system's packages stay as they are. Other arguments go to pytest.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from scratch_build import ScratchBuild

VERSION, TRIPLET = "3.11", "aarch64-linux-gnu"
PACKAGES = [f"python{VERSION}", f"libpython{VERSION}-dev", "libstdc++6"]
WHEELS = ["sympy", "gmpy2", "entrypoints", "tqdm", "numpy", "pytest", "pytest-xdist"]
# The loading tests need an installed package.
TESTS = [
    "tests/kernel",
    "tests/api/test_known_values.py::test_windows_by_default",
    "tests/api/test_known_values.py::test_values_at_word_boundaries",
    *("-k", "not loading and not gmpy2"),
]


def run(*command):
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def unpack_python(folder):
    """Fetch Debian's Python for ARM, and all that it needs, with an apt state of our own."""
    apt = folder / "apt"
    for name in "lists/partial", "archives/partial":
        (apt / name).mkdir(parents=True, exist_ok=True)
    (apt / "status").touch()
    settings = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Dir::State": apt,
        "Dir::State::status": apt / "status",
        "Dir::Cache": apt,
    }
    command = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    run(*command, "update")
    run(*command, "install", "--download-only", "--no-install-recommends", *PACKAGES)
    for package in (apt / "archives").glob("*.deb"):
        run("dpkg", "-x", package, folder / "root")
    run(
        *(sys.executable, "-m", "pip", "install", "--target", folder / "site"),
        *("--only-binary=:all:", "--no-compile", "--python-version", VERSION),
        *("--platform", "manylinux_2_28_aarch64", "--platform", "manylinux2014_aarch64", *WHEELS),
    )


def emulated_python(folder):
    """A script that starts it, and is its `sys.executable`, so that it can start itself again."""
    script, root = folder / "python", folder / "root"
    script.write_text(
        "#!/bin/sh\n"
        f"export PYTHONHOME='{root}/usr' PYTHONPATH=\"$PYTHONPATH:{folder}/site\"\n"
        f"exec qemu-aarch64 -L '{root}' -0 \"$0\" '{root}/usr/bin/python{VERSION}' \"$@\"\n"
    )
    script.chmod(0o755)
    return script


def check(folder, tests):
    if not (folder / "site").exists():
        unpack_python(folder)
    python, include = emulated_python(folder), folder / "root/usr/include"
    copy = ScratchBuild(
        folder / "package",
        *("CMAKE_SYSTEM_NAME=Linux", "CMAKE_SYSTEM_PROCESSOR=aarch64", "CMAKE_BUILD_TYPE=Release"),
        *(f"CMAKE_CXX_COMPILER={TRIPLET}-g++", f"CMAKE_CXX_FLAGS=-idirafter {include}"),
        f"Python_INCLUDE_DIR={include}/python{VERSION}",
        f"SKBUILD_SOABI=cpython-{VERSION.replace('.', '')}-{TRIPLET}",
        *("HELFGOTT_WERROR=ON", "CMAKE_UNITY_BUILD=ON"),
        python=python,
    )
    copy.build()
    subprocess.run([python, "-m", "sympy_helfgott", "backends"], cwd=copy.folder, check=True)
    done = copy.test("-n", "auto", "--durations=5", *tests)
    print(done.stdout[-8000:] + done.stderr[-4000:])
    return done.returncode


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work there, and reuse it")
    arguments, tests = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as name:
        raise SystemExit(check((arguments.keep or Path(name)).resolve(), tests or TESTS))


if __name__ == "__main__":
    main()
