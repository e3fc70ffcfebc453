"""Run the kernel's tests under GCC's sanitizers: `address` (with undefined) or `thread`."""

import argparse
import subprocess
import tempfile

from scratch_build import ScratchBuild

CHECKS = {
    "address": (
        "address,undefined,float-cast-overflow",
        "libasan.so",
        "test_kernel_lattice or test_differential or test_constellations or test_mertens"
        " or test_arrays or test_kernel_arithmetic",
    ),
    "thread": ("thread", "libtsan.so", "thread or test_random_splits or test_work_split"),
}


def library(name):
    return subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=CHECKS)
    parser.add_argument("--builds", default="avx512;avx2", help="besides the portable one")
    arguments = parser.parse_args()
    sanitizers, runtime, tests = CHECKS[arguments.check]
    with tempfile.TemporaryDirectory() as folder:
        copy = ScratchBuild(
            folder, f"HELFGOTT_SANITIZE={sanitizers}", f"HELFGOTT_VECTOR_BUILDS={arguments.builds}"
        )
        copy.build()
        done = copy.test(
            *("tests", "--capture=sys", "-n", "auto"),
            *("-k", f"({tests}) and not gmpy2 and not sympy and not test_ctrl_c and not fork"),
            # Python is not built with the runtime, and C++ exceptions need libstdc++ after it.
            LD_PRELOAD=f"{library(runtime)} {library('libstdc++.so')}",
            ASAN_OPTIONS="detect_leaks=0",  # the interpreter does not free all it holds at exit
            TSAN_OPTIONS="halt_on_error=1",
        )
    print(done.stdout[-4000:] + done.stderr[-8000:])
    raise SystemExit(done.returncode)


if __name__ == "__main__":
    main()
