"""Plant one small fault at a time in a copy of the kernel, and confirm that the tests catch it.

Arguments, such as lattice/, keep only the faults that hold one of those words.
"""

import sys
import tempfile

from scratch_build import ScratchBuild

FAULTS = [
    ("forms/form_block.cpp", "hits += bit < length;", "hits += bit + 1 < length;"),
    ("forms/form_block.cpp", "next >= primes[i] ? primes[i] : 0", "next >= primes[i] ? next : 0"),
    ("forms/screen.cpp", "(bits + 4 + kDigitBits - 1)", "(bits + 1 + kDigitBits - 1)"),
    ("lattice/arcs.hpp", "slack = kPadding * (", "slack = 0 * ("),
    ("lattice/arcs.hpp", "padding = kPadding * S", "padding = 0 * S"),
    ("lattice/arcs.hpp", "H + 2 * padding", "H + padding"),
    ("lattice/arcs.hpp", "t_at(U_, H)", "t_at(U_, 0)"),
    ("lattice/arcs.hpp", "R_ * (H - f) * inverse_m", "R_ * -f * inverse_m"),
    ("lattice/arcs.hpp", "t_at(touch, 0)", "t_at(touch / 2, 0)"),
    ("lattice/narrow_lines.hpp", "u64{1} << 31", "u64{1} << 32"),
    ("lattice/narrow_lines.hpp", "padding = 0x1p-19 * Z", "padding = 0x1p-27 * Z"),
    ("lattice/narrow_lines.hpp", "thickness + 2 * padding", "thickness + padding"),
    ("lattice/narrow_lines.hpp", "0x1p-48 * P * R", "0x1p-68 * P * R"),
    ("lattice/narrow_lines.hpp", "(1 / kStep) + 0x1p-20", "(0.9 / kStep) + 0x1p-20"),
    ("lattice/narrow_lines.hpp", "U - span * R", "U - span * R + 6"),
    ("lattice/narrow_lines.hpp", "return used & ~taken;", "return 0 & ~taken;"),
    ("lattice/screen.hpp", "/ kDivisors + kSign", "/ (kDivisors - 1) + kSign"),
    ("lattice/screen.hpp", "(1u << (count - i)) - 1", "(1u << (count - i - 1)) - 1"),
    ("lattice/lattice.cpp", "left = -0.5 - u", "left = -0.4 - u"),
    ("lattice/runs.hpp", "(runs.offset - width)", "(runs.offset - width - 1)"),
    ("lattice/runs.hpp", "& ~runs.offset &", "& ~(runs.offset + 1) &"),
    ("lattice/runs.hpp", "negative(kSteps - runs", "negative(kSteps + 1 - runs"),
    ("lattice/striker.hpp", "0x1.8p36 + 0x1p-16", "0x1.8p36"),
    ("lattice/striker.hpp", "clear_all_but(0, waiting_)", "clear_all_but(1, waiting_)"),
    ("classical/wheel.cpp", "u64{bound} + 1", "u64{bound}"),
    ("classical/wheel.cpp", "span, cycling + 1", "span, cycling + 200"),
    ("classical/wheel.cpp", "found > 4", "found > 5"),
    ("classical/cycles.hpp", "1 - i64{p}", "0"),
    ("classical/cycles.hpp", "least + to_multiple(square_cycle, group * p)", "least"),
    ("classical/cycles.hpp", "{at < count}", "{at + 1 < count}"),
    ("classical/small_primes.cpp", "(30 * c + k) % 7", "(30 * c + k + 1) % 7"),
    ("classical/medium_primes.cpp", "striker(0, span.count)", "striker(1, 0)"),
    (
        "classical/divider.hpp",
        "digit(to_reals(quotient), false)",
        "digit(to_reals(quotient), true)",
    ),
    ("classical/divider.hpp", "SignedWords(rest) > 0", "SignedWords(rest) >= 0"),
    ("classical/large_primes.cpp", "double(width_) - 0.5", "double(width_) - 1.5"),
    ("classical/large_primes.cpp", "2 * p - base", "p - base"),
    ("classical/large_primes.cpp", "std::max(own, ample)", "ample"),
    ("classical/large_primes.cpp", "(span.first + origin)", "span.first"),
    ("classical/buckets.cpp", "% kSize == 0) continue", "% kSize < 2) continue"),
    ("classical/buckets.hpp", " + (origin >> buckets_.shift_)", " + 0 * origin"),
    ("blocks/prime_block_lattice.cpp", "if (trays) trays->finish();", ""),
    ("blocks/prime_block.cpp", "min_gap < 240", "min_gap < 140"),
    ("blocks/prime_block.cpp", "distance >= hi - start", "distance > hi - start"),
    ("blocks/sign_block.cpp", "p <= last; ++p", "p < last; ++p"),
    ("blocks/sign_block.cpp", "(1 + 0x1p-49)", "(1 - 0x1p-49)"),
    ("blocks/sign_block.cpp", "double(B))) + 1)", "double(B))) - 20)"),
    ("blocks/sign_block.cpp", "(offset + 31) / 32 * 32", "(offset + 15) / 16 * 16"),
    ("blocks/sign_block.cpp", "OffsetScreen<9, 25>", "OffsetScreen<9, 5>"),
    ("blocks/sign_block.cpp", "(x + phase) & 3", "(x + phase) & 1"),
    ("blocks/sign_block.cpp", "(u128{2} << j)", "(u128{256} << j)"),
    ("blocks/sign_block.cpp", "sum_before(hi) - sum_before(lo)", "sum_before(hi)"),
    ("blocks/bit_copies.hpp", "words[i] |= copy[i]", "words[i] |= copy[i] & 1"),
    ("blocks/sign_cells.cpp", "Words{} + stretch.width", "Words{} + stretch.width / 2"),
    ("blocks/sign_cells.cpp", "strided + 1, last + 1", "strided + 1, last"),
    ("blocks/factor_block.cpp", "signs_->note_large(hits), ", ""),
    ("blocks/strides.hpp", "size_t(at[i] < end)", "size_t(at[i] + 1 < end)"),
    ("blocks/strides.hpp", "(zero + i + 1) % 4", "(zero + i) % 4"),
    ("blocks/small_primes.hpp", "rest > 0 ? p", "rest >= 0 ? p"),
    ("blocks/factor_block.cpp", "divisor <= bound ?", "divisor < bound ?"),
    ("blocks/factor_block.cpp", "(size > 4, 0)", "(size > 5, 0)"),
    ("blocks/factor_block.cpp", "(before >> 48, 0)", "(before >> 56, 0)"),
    ("blocks/divisor_buckets.hpp", "part < 2", "part < 1"),
    ("blocks/sums.cpp", "level - bottom, i64", "level - bottom + 64, i64"),
    ("blocks/gaps.cpp", "prime + min_gap)", "prime + min_gap + 1)"),
    ("progressions/smooth.cpp", "least / 4 / terms.step", "4 * least / terms.step"),
    ("progressions/progression_block.cpp", "rests[i] < cube", "rests[i] / 64 < cube"),
    ("blocks/wide_block.hpp", "offset + 1 - first_odd_", "offset + 2 - first_odd_"),
    ("blocks/wide_block.cpp", "52 - bit_length(end - 1)", "56 - bit_length(end - 1)"),
    ("arithmetic/lane_ring.hpp", "kMask + (i == 0) - n", "kMask - n"),
    ("single/lane_tests.cpp", "(past_d & vanishes(v_even))", "0"),
    ("single/trial.cpp", "n < first * first", "n <= first * first"),
]
TESTS = [
    "kernel_blocks",
    "kernel_wide_primes",
    "kernel_wide_split",
    "kernel_arithmetic",
    "kernel_classical",
    "gap_scans",
    "kernel_forms",
    "smooth",
    "kernel_progressions",
    "constellations",
    "mertens",
    "differential",
    "kernel_lattice",
]


def main():
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = ScratchBuild(folder, "HELFGOTT_VECTOR_BUILDS=none")
        # The self-check would catch many faults first, and so hide a gap in the tests.
        (copy.kernel / "self_check.py").write_text("def fault(kernel): return None")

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
