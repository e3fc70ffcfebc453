"""Known answers for every stage of the kernel, which a compiler may have built wrongly.

Each job is about the smallest that enters its stage's vector loops, since every process pays for
it. tests/kernel/test_self_check.py derives each answer without the kernel.
"""

from __future__ import annotations

from binascii import crc32
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .interface import Kernel, PrimeBlock

# Windows at LOW meet the lattice from BOUND up to ROOT.
LOW, BOUND, ROOT = 10**11, 17_000, 316_228
HIGH, WIDE = 10**30, 10**60


def fault(kernel: Kernel) -> str | None:
    """What the first stage that fails does wrong, or None if all pass."""
    for stage, (job, known) in STAGES.items():
        try:
            if digest(job(kernel)) != known:
                return f"a wrong answer in the stage of {stage}"
        except MemoryError:  # no fault of the build
            raise
        except Exception as error:
            return f"{type(error).__name__} in the stage of {stage} ({error})"
    return None


def digest(answer: object) -> int:
    return crc32(repr(answer).encode())


def _sieved(kernel: Kernel, a: int, width: int, bound: int) -> PrimeBlock:
    block = kernel.PrimeBlock(a, width)
    block.sieve_small(0, width, bound)
    return block


def _small_primes(kernel: Kernel) -> object:
    width = 4_200_000  # a narrower span has no medium primes
    block = _sieved(kernel, 3 * 10**8, width, 17_442)
    return [block.count(lo, lo + width // 8) for lo in range(0, width, width // 8)]


def _large_primes(kernel: Kernel) -> object:
    found = []
    for a in LOW, HIGH:
        block = _sieved(kernel, a, 3000, 200)
        block.sieve_large(201, 600)
        block.sieve_large_alone(600, BOUND)
        found.append(block.offsets(0, 3000, 0))
    return [list(memoryview(offsets).cast("Q")) for offsets in found]


def _buckets(kernel: Kernel) -> object:
    block = _sieved(kernel, LOW, 60_000, 200)
    buckets = kernel.PrimeBuckets(block, True)
    buckets.fill(201, BOUND)
    buckets.empty(0, buckets.count())
    return [block.count(lo, lo + 6000) for lo in range(0, 60_000, 6000)]


def _lattice(kernel: Kernel) -> object:
    block = _sieved(kernel, LOW, 2000, BOUND)
    block.sieve_lattice(BOUND + 1, 4 * BOUND, alone=True)
    block.sieve_lattice(4 * BOUND, ROOT)
    lo, hi = 10**14, 10**14 + 10**6
    hits = kernel.divisors(HIGH, 10**10, lo, hi, 2)
    return block.primes(0, 2000), sorted(h for h in hits if lo <= h[1] < hi and h[1] % 6 in (1, 5))


def _tests(kernel: Kernel) -> object:
    found = []
    for a, proof in (10**9, False), (2**64 - 200, True), (HIGH, False):
        block = _sieved(kernel, a, 400, 167)
        block.test(0, 400, proof)
        found.append(block.lines(0, 400))
    # Strong pseudoprimes to the first 9 and 12 prime bases, and two Mersenne primes.
    numbers = 3825123056546413051, 318665857834031151167461, 2**61 - 1, 2**89 - 1
    return found, [kernel.is_prime(n, False) for n in numbers], kernel.test_primes(numbers, True)


def _gaps(kernel: Kernel) -> object:
    block, counter = _sieved(kernel, 10**6, 3000, 1002), kernel.GapCounter()
    counter.add(block, 0, 3000)
    rough = _sieved(kernel, LOW, 2000, 167)
    kernel.test_for_gaps(rough, 0, 2000, 60, False)
    return counter.result(), block.tuplets(0, 3000, [2, 6]), rough.gap_ends(0, 2000, 60)


def _signs(kernel: Kernel) -> object:
    found = []
    for mobius in True, False:
        block = kernel.SignBlock(LOW, 500, BOUND, not mobius, mobius)
        first = block.cell_bound() + 1
        if mobius:
            block.sieve_small(0, 500, first + 99)
            first += 100
        else:
            cells = kernel.SharedCells(block, 500)
            cells.move_to(0, 500)
            cells.sieve_small(0, 500, 1000)
            cells.sieve_large(1001, first)
            cells.settle(0, 500)
        block.sieve_large(first, BOUND + 1)
        block.sieve_squares(1, block.square_cofactors())
        block.sieve_lattice(BOUND + 1, ROOT)
        signs = block.read(0, 500)
        sums = kernel.follow(signs, 0, 0, 0), kernel.follow_reciprocals(signs, LOW)[0]
        total = block.total(0, 500) if mobius else kernel.total(signs)
        found.append((signs, total, *sums))
    return found


def _factors(kernel: Kernel) -> object:
    block = kernel.FactorBlock(LOW, 100, 30_000, 0.5, True, False)
    signs = block.signs()
    assert signs is not None
    signs.sieve_small(0, 100, block.CHUNK)
    block.sieve_large(block.CHUNK + 1, 30_001)
    block.sieve_lattice(30_001, ROOT)
    table = block.table(0, 100, False, False)
    high = kernel.FactorBlock(HIGH, 20, 1000, 0, False, False).table(0, 20, False, False)
    return table.dicts(0, 100), table.values("totient"), high.lists(0, 20)


def _splitting(kernel: Kernel) -> object:
    # Wrong curves would keep `split` searching for ever, so they must first succeed in a few steps.
    search, n = kernel.Search(), 100_003 * (2**89 - 1)
    divisors = (search.step(n) for _ in range(8))
    if next((divisor for divisor in divisors if divisor != 1), None) != 100_003:
        return None
    return kernel.factor_lines(b"720720 20000900009 1000003000039000117", 0)[0]


def _counting(kernel: Kernel) -> object:
    sums = []
    for mobius in True, False:
        summing = kernel.SignSum(10**6, 9999, mobius)
        summing.tabulate(1, 101)
        summing.add_span(1, 10**4)
        sums.append(summing.result())
    return kernel.count_primes_up_to(10**8, 2000), sums


def _forms(kernel: Kernel) -> object:
    found = []
    for screens, tests in (False, False), (True, False), (False, True):
        block = kernel.FormBlock([[1], [2]], [[10**6], [2 * 10**6 + 1]], 4000, [2, 3], 30, 300)
        block.sieve(0, block.rows(), screens, tests, False)
        found.append(list(memoryview(block.terms(0, block.found(), 0, 1)).cast("Q")))
    return found


def _progressions(kernel: Kernel) -> object:
    block = kernel.ProgressionBlock(10**8 + 1, 1_000_003, 200, 17_400, 0.1)
    block.sieve_large(block.CHUNK + 1, 17_401)
    return (
        block.table(0, 40, False, False).lists(0, 40),
        block.signs(0, 200, True, False),
        block.primes(0, 200, False),
        kernel.smooth(10**6, 7, 2000, 50),
    )


def _wide_numbers(kernel: Kernel) -> object:
    block = kernel.WideBlock(WIDE.to_bytes(25, "little"), 100)
    block.sieve(0, 100, 3, 5000)
    rough = block.survivors(0, 100)
    block.test(0, 100)
    return rough, block.survivors(0, 100), kernel.split(6 * (2**61 - 1) ** 3, 0, False)


def _lookups(kernel: Kernel) -> object:
    primes = kernel.PrimeLookup(lambda numbers, count: count)
    factors = kernel.FactorLookup(lambda numbers, count: count, 2**64)
    primes.grow(10**4)
    factors.grow(10**4)
    questions = primes.is_prime, primes.next_prime, primes.previous_prime, factors.factors
    answers = [ask(n) for n in (5040, 7919, 10**6 + 1) for ask in questions]
    return answers, primes.count(9000), primes.nth(1000), factors.divisors(360, True, 99)


# Each job with the digest of its answer. Later stages rest on earlier ones.
STAGES: dict[str, tuple[Callable[[Kernel], object], int]] = {
    "small primes": (_small_primes, 0xD1344AD5),
    "large primes": (_large_primes, 0xAB7CF7FD),
    "buckets": (_buckets, 0x4E431A12),
    "the lattice": (_lattice, 0xACA42BA7),
    "primality tests": (_tests, 0x50E06FB0),
    "gaps": (_gaps, 0xB046DE2F),
    "signs": (_signs, 0xC9AE2012),
    "factors": (_factors, 0xC39BA93B),
    "splitting": (_splitting, 0x830B97F1),
    "counting": (_counting, 0x0F813E10),
    "forms": (_forms, 0x8D4782FD),
    "progressions": (_progressions, 0xDAB7A089),
    "wide numbers": (_wide_numbers, 0x4E4B5F4F),
    "lookups": (_lookups, 0xD657CB91),
}
