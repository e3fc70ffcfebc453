"""Run the kernel's tests under GCC's sanitizers: `address` (with undefined) or `thread`."""

import argparse
import shutil
import subprocess
import tempfile

from scratch_build import ScratchBuild

from sympy_helfgott import _kernel

CHECKS = {
    "address": (
        "address,undefined,float-cast-overflow",
        "libasan.so",
        "test_kernel_ or test_differential or test_constellations or test_mertens or test_arrays",
    ),
    "thread": ("thread", "libtsan.so", "thread or test_random_splits or test_work_split"),
}


def library(name):
    return subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=CHECKS)
    parser.add_argument("--quick", action="store_true", help="only the fastest instruction set")
    arguments = parser.parse_args()
    builds = _kernel.instruction_sets()[: 1 if arguments.quick else None]
    vector_builds = ";".join(name for name in builds if name != "portable")
    left_out = ["gmpy2", "sympy", "test_ctrl_c", "fork", "loading", *{"portable"} - set(builds)]
    sanitizers, runtime, tests = CHECKS[arguments.check]
    with tempfile.TemporaryDirectory() as folder:
        copy = ScratchBuild(
            folder,
            f"HELFGOTT_SANITIZE={sanitizers}",
            f"HELFGOTT_VECTOR_BUILDS={vector_builds}",
            "CMAKE_UNITY_BUILD=ON",
        )
        copy.build(*(f"_{name}" for name in builds))
        if "portable" not in builds:  # it need only say what the processor runs
            shutil.copy(_kernel.load("portable").__file__, copy.kernel)
        done = copy.test(
            *("tests", "--capture=sys", "-n", "auto"),
            *("-k", f"({tests}) and not ({' or '.join(left_out)})"),
            # Python is not built with the runtime, and C++ exceptions need libstdc++ after it.
            LD_PRELOAD=f"{library(runtime)} {library('libstdc++.so')}",
            ASAN_OPTIONS="detect_leaks=0",  # the interpreter does not free all it holds at exit
            TSAN_OPTIONS="halt_on_error=1",
        )
    print(done.stdout[-4000:] + done.stderr[-8000:])
    raise SystemExit(done.returncode)


if __name__ == "__main__":
    main()
