"""A copy of the package with a kernel built for a check, and the kernel's tests run on it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


class ScratchBuild:
    """Needs cmake, ninja and nanobind, and the package installed with its test extra."""

    def __init__(self, folder, *definitions, python=sys.executable):
        self.folder, self.python = Path(folder), python
        ignore = shutil.ignore_patterns("*.so", "__pycache__")
        for name in "sympy_helfgott", "tests", "docs":
            shutil.copytree(ROOT / name, self.folder / name, ignore=ignore, dirs_exist_ok=True)
        shutil.copy(ROOT / "pyproject.toml", self.folder)
        self.kernel = self.folder / "sympy_helfgott" / "_kernel"
        import nanobind

        self._cmake(
            *("-S", self.kernel, "-B", "build", "-G", "Ninja"),
            f"-DPython_EXECUTABLE={python}",
            f"-Dnanobind_DIR={nanobind.cmake_dir()}",
            f"-DCMAKE_LIBRARY_OUTPUT_DIRECTORY={self.kernel}",
            *(f"-D{definition}" for definition in definitions),
        )

    def build(self, *targets):
        self._cmake("--build", "build", "--target", *targets or ["all"])

    def test(self, *arguments, **variables):
        """Run pytest on the copy, which `python -m` puts first on the path."""
        command = [self.python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
        environment = {**os.environ, **variables}
        return subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True
        )

    def _cmake(self, *arguments):
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        done = subprocess.run(
            ["cmake", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise SystemExit(done.stdout + done.stderr)
