"""Plant one small fault at a time in a copy of the kernel, and confirm that the tests catch it.

Arguments, such as lattice.cpp, keep only the faults that hold one of those words.
"""

import sys
import tempfile

from scratch_build import ScratchBuild

FAULTS = [
    ("lattice/lattice.cpp", "kPadding = 0x1p-46", "kPadding = 0"),
    ("lattice/lattice.cpp", "(sigma * (U * U) + H)", "(sigma * (U * U) + H / 2)"),
    ("lattice/lattice.cpp", "inverse_q) + 1;", "inverse_q);"),
    ("lattice/lattice.cpp", "Words(t <= last) & width", "Words(t <= last) & (width - 1)"),
    ("lattice/lattice.cpp", "offsets_[i]) % divisors_[i]", "offsets_[i] + 1) % divisors_[i]"),
    ("classical/wheel.cpp", "u64{bound} + 1", "u64{bound}"),
    ("classical/multiples.cpp", "SignedWords(rest) > 0", "SignedWords(rest) >= 0"),
    ("blocks/prime_block.cpp", "13 * 17));", "13 * 17) + 1);"),
    ("blocks/prime_block.cpp", "distance >= hi - start", "distance > hi - start"),
    ("blocks/sign_block.cpp", "weight_of(p) : 0)", "weight_of(p) : 1)"),
    ("blocks/sign_block.cpp", "p <= last; ++p", "p < last; ++p"),
    ("blocks/factor_block.cpp", "record.divisor <= bound_", "record.divisor < bound_"),
    ("blocks/sums.hpp", "level - bottom, i64", "level - bottom + 64, i64"),
]
TESTS = ["constellations", "mertens", "differential", "kernel_lattice"]


def main():
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = ScratchBuild(folder, "HELFGOTT_VECTOR_BUILDS=")

        def run_tests():
            copy.build()
            files = (next(copy.folder.glob(f"tests/*/test_{name}.py")) for name in TESTS)
            return copy.test("-x", "-k", "not gmpy2 and not sympy", *files)

        if (clean := run_tests()).returncode:
            raise SystemExit(f"the tests fail without any fault:\n{clean.stdout}")
        for name, right, wrong in FAULTS:
            if sys.argv[1:] and not any(word in name + wrong for word in sys.argv[1:]):
                continue
            path = copy.kernel / name
            source = path.read_text()
            if source.count(right) != 1:
                raise SystemExit(f"{name} does not hold {right!r} exactly once")
            path.write_text(source.replace(right, wrong))
            done = run_tests()
            path.write_text(source)
            failed = [line for line in done.stdout.splitlines() if line.startswith("FAILED")]
            verdict = (
                failed[0].split()[1] if failed else "a crash" if done.returncode else "NOTHING"
            )
            print(f"{name}: {wrong!r} is caught by {verdict}", flush=True)
            survivors += done.returncode == 0
    raise SystemExit(survivors > 0)


if __name__ == "__main__":
    main()
