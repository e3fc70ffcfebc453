"""Print a digest for small cases of every stage of the compiled module whose path is given.

It imports little, since avx512_under_bochs.py runs it on a slow emulator.
"""

import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from math import isqrt
from os.path import basename, dirname, join
from runpy import run_path
from zlib import crc32


def primes(kernel, a, width, small, stage, bound):
    block = kernel.PrimeBlock(a, width)
    block.sieve_small(0, width // 9, small)
    block.sieve_small(width // 9, width, small)
    if stage.endswith("buckets"):
        buckets = kernel.PrimeBuckets(block, stage == "shared buckets")
        buckets.fill(small + 1, bound)
        buckets.empty(0, buckets.count())
    else:
        getattr(block, stage)(small + 1, bound)
    gaps, end = kernel.GapCounter(), min(width, 10**5)
    gaps.add(block, 0, width)
    yield block.count(0, width), crc32(block.offsets(0, width, 0)), gaps.result()
    yield (
        block.gap_ends(0, end, 100),
        block.gap_ends(0, width, 240),
        block.tuplets(0, end, [2, 6]),
        block.lines(3, end),
    )
    block.test(0, 3000, a < 2**81)
    kernel.test_for_gaps(block, 3000, 9000, 200, False)
    yield block.primes(0, 3000), block.gap_ends(3000, 9000, 200)


def lattice(kernel, a, width):
    """About a thousand arcs or hits at each end of the range and between them."""
    least, most = int(2 * a ** (1 / 3)), isqrt(a)
    for end in 2 * least, isqrt(least * most), most:
        length = min(end // 3, 60 + 2000 * end // max(least, width))
        for search in range(3 * (width < 100 * end)):
            yield sorted(kernel.divisors(a, width, end - length, end, search))


def signs(kernel, a, width, bound, shared, mobius):
    block, small = kernel.SignBlock(a, width, bound, shared, mobius), min(bound, 50000)
    first = block.cell_bound() + 1
    if shared:
        cells, small = kernel.SharedCells(block, width), min(small, first // 2)
        cells.move_to(0, width)
        cells.sieve_small(0, width, small)
        cells.sieve_large(small + 1, first)
        cells.settle(0, width)
    else:
        block.sieve_small(0, width, small)
    block.sieve_large(max(small + 1, first), bound + 1)
    block.sieve_squares(1, block.square_cofactors())
    if bound < isqrt(a + width - 1):
        block.sieve_lattice(bound + 1, isqrt(a + width - 1) + 1)
    found = block.read(0, width)
    yield crc32(found), kernel.total(found), kernel.follow(found, 0, 0, 0)
    yield kernel.follow_reciprocals(found, a)


def factors(kernel, a, width, bound, finish, shared):
    block = kernel.FactorBlock(a, width, bound, 1.0, finish == "lattice", shared)
    if cells := block.signs():
        cells.sieve_small(0, width, block.CHUNK)
    block.sieve_large(block.CHUNK + 1, bound + 1)
    if cells:
        block.sieve_lattice(bound + 1, isqrt(a + width - 1) + 1)
    table = block.table(0, width, finish == "split", False)
    yield bytes(table), table.exponents(), table.high(), table.dicts(0, 9)
    yield [table.values(name) for name in ("mobius", "divisor_count", "totient")]


def counting(kernel, x):
    yield kernel.count_primes_up_to(x, int(0.25 * x**0.463))
    x //= 100
    for mobius in False, True:
        u = int(0.4 * x ** (2 / 3))
        summing = kernel.SignSum(x, u, mobius)
        summing.tabulate(1, x // (u + 1) + 1)
        summing.add_span(1, u + 1)
        yield summing.result()


def forms(kernel, bits, count, wheel, bound):
    def digits(n):
        return [n >> shift & 2**29 - 1 for shift in range(0, n.bit_length(), 29)]

    firsts = [digits(2**bits // 3), digits(2**bits // 42 * 6 + 1)]
    for screens, tests in (False, False), (True, False), (bits > 64, bits < 344):
        block = kernel.FormBlock([[1], [6]], firsts, count, wheel, 99, bound)
        block.sieve(0, block.rows(), screens, tests, False)
        yield block.terms(0, block.found(), 0, 1)


def progression(kernel, a, step, count):
    block = kernel.ProgressionBlock(a, step, count, 10**5, 1.0)
    block.sieve_large(block.CHUNK + 1, 10**5 + 1)
    yield block.table(0, 40, True, False).lists(0, 40), block.signs(0, 40, True, False)
    yield block.primes(0, count, False), kernel.smooth(a, step, 10 * count, 10**5)


def wide(kernel, bits):
    a, width = 2**bits - 4000, 3999
    block = kernel.WideBlock(a.to_bytes((bits + 7) // 8, "little"), width)
    block.sieve(0, width, 3, 10**5)
    yield block.flags(0, width)
    block.test(0, width)
    found = [a + offset for offset in block.survivors(0, width)]
    yield found, kernel.is_prime(found[0], False), kernel.test_primes(range(a, a + 400), True)


def curves(kernel, bits):
    odd = range(2 ** (bits - 41) + 1, 2**bits, 2)
    n = next(n for n in odd if kernel.is_prime(n, False)) * (10**12 + 39)
    yield sorted(kernel.split(n, 1, False))


def lookups(kernel, a):
    prime, factor = (
        kernel.PrimeLookup(lambda *_: 10**9),
        kernel.FactorLookup(lambda *_: 10**9, 2**64),
    )
    prime.grow(10**6)
    factor.grow(10**5)
    for n in range(a, a + 100):
        yield prime.is_prime(n), prime.next_prime(n), prime.previous_prime(n), prime.count(n)
        yield prime.nth(n), factor.primes(n), factor.totient(n), factor.divisors(n, True, 999)
    yield kernel.factor_lines(b"".join(b"%d\n" % n for n in range(a, a + 100)), 0)


HEIGHTS = 10**13, 2**64 - 10**5, 10**24, 2**100, 2**120 - 10**20
STAGES = "sieve_large", "sieve_large_alone", "buckets", "shared buckets"
CASES = [
    (primes, 1, 10**6, 500, "sieve_large", 1001),
    (primes, 10**14, 10**6, 10**5, "sieve_lattice", 10**7 + 1),
    *((primes, a, 10**6, 1000, stage, 10**6) for a in HEIGHTS[1::3] for stage in STAGES),
    (primes, 10**12, 4 * 10**7, 2 * 10**5, "buckets", 10**6),  # wide enough for medium primes
    *((lattice, a, 2**bits) for a in HEIGHTS for bits in (14, 22, 31, 32, 39) if 4**bits < 999 * a),
    *(
        (signs, 10**12, 10**5, b, s, m)
        for b in (20000, 10**6)
        for s, m in [(False, True), (True, False)]
    ),
    (signs, 1, 10**6, 1000, False, True),
    (factors, 1, 9999, 20000, "none", False),
    (factors, 10**13, 9999, 10**5, "lattice", False),
    (factors, 10**13, 9999, 4 * 10**6, "none", True),
    *((factors, a, 200, 10**5, "split", False) for a in HEIGHTS[:4]),
    *((counting, x) for x in (10**7, 10**9 + 7, 10**12)),
    *((forms, bits, 20000, [2, 3], 999) for bits in (*range(54, 250, 29), 340, 600)),
    (forms, 40, 10**6, [2], 2 * 10**5),
    *((progression, a, step, 2000) for a in HEIGHTS[:3] for step in (1, 30031, 2**40)),
    *((wide, bits) for bits in (65, 74, 83, 112, 141, 170, 257, 343)),
    *((curves, bits) for bits in (80, 110, 125, 140, 168, 250, 340)),
    *((lookups, a) for a in (3, 70000, 2**32 - 50, 10**15, 2**64 - 200)),
]

if __name__ == "__main__":
    path = sys.argv[1]
    loader = ExtensionFileLoader(basename(path).split(".")[0], path)
    kernel = loader.create_module(ModuleSpec(loader.name, loader, origin=path))
    loader.exec_module(kernel)
    print("self-check:", run_path(join(dirname(path), "self_check.py"))["fault"](kernel))
    for case, *arguments in CASES:
        print(case.__name__, *arguments, crc32(repr(list(case(kernel, *arguments))).encode()))
