"""Run the kernel's tests on its AVX-512 code, on a processor that has only AVX2."""

import tempfile
from pathlib import Path

from scratch_build import ScratchBuild

from sympy_helfgott import _kernel

TESTS = "tests/kernel", "tests/backends/test_differential.py", "tests/api/test_smooth.py"


def main():
    if "avx2" not in _kernel.instruction_sets():
        raise SystemExit("the emulation needs a processor with AVX2")
    with tempfile.TemporaryDirectory() as folder:
        header = Path(folder, "tests", "checks", "emulated_avx512.hpp")
        copy = ScratchBuild(
            folder, f'CMAKE_CXX_FLAGS=-include "{header}"', "HELFGOTT_VECTOR_BUILDS=avx2"
        )
        copy.build()
        done = copy.test(*TESTS, "-n", "auto", "-k", "not (portable or gmpy2)")
    print(done.stdout[-4000:] + done.stderr[-8000:])
    raise SystemExit(done.returncode)


if __name__ == "__main__":
    main()
