"""The stages of the kernel's signs and factors, cut in ways that the planner seldom chooses."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from math import isqrt, prod

import divisor_cases
import numpy as np
import pytest
import sympy

from sympy_helfgott import _kernel


@cache
def plain_sieve(a, width):
    """μ and λ by exact division."""
    rest = np.arange(a, a + width)
    signs, squarefree = np.ones(width, np.int8), np.ones(width, np.int8)
    for p in sympy.sieve.primerange(isqrt(a + width - 1) + 1):
        power = p = int(p)
        while (first := -a % power) < width:
            rest[first::power] //= p
            signs[first::power] *= -1
            squarefree[first::power] &= power == p
            power *= p
    signs[rest > 1] *= -1
    return {True: (signs * squarefree).tobytes(), False: signs.tobytes()}


def cuts(rng, lo, hi, count):
    return pairwise(sorted([lo, hi, *(rng.randint(lo, hi) for _ in range(count))]))


def share_cells(rng, block, parts, small):
    cells = _kernel.load().SharedCells(block, max(hi - lo for lo, hi in parts))
    for part in reversed(parts):
        cells.move_to(*part)
        for lo, hi in cuts(rng, *part, 2):
            cells.sieve_small(lo, hi, small)
        for lo, hi in cuts(rng, small + 1, block.cell_bound() + 1, 2):
            cells.sieve_large(lo, hi)
        for lo, hi in cuts(rng, *part, 2):
            cells.settle(lo, hi)


# The widths are whole segments of every tier, and then some. One window has a power of two.
@pytest.mark.parametrize(
    ("a", "width"), [(1, 130_000), (10**6 + 1, 491_520), (2**36 - 200_003, 520_000)]
)
@pytest.mark.parametrize("mobius", [True, False])
def test_signs_in_any_spans(a, width, mobius, instruction_set):
    rng, root = random.Random(a), isqrt(a + width - 1)
    for trial in range(12):
        least = root if width > a else divisor_cases.least_bound(a + width)
        bound = rng.choice([least, rng.randint(least, root), root])
        small = rng.choice([47, rng.randint(47, bound), bound])
        block = _kernel.load().SignBlock(a, width, bound, trial % 2 == 1, mobius)
        spans, sieved_to = list(cuts(rng, 0, width, trial % 4)), block.cell_bound()
        if trial % 3 == 2:
            share_cells(rng, block, spans, min(small, sieved_to))
        else:
            sieved_to = max(small, sieved_to)
            for lo, hi in reversed(spans):
                block.sieve_small(lo, hi, small)
        for lo, hi in cuts(rng, sieved_to + 1, bound + 1, 2):
            block.sieve_large(lo, hi)
        for lo, hi in cuts(rng, 1, block.square_cofactors(), 2):
            block.sieve_squares(lo, hi)
        if bound < root:
            block.sieve_lattice(bound + 1, root + 1)
        found = b"".join(block.read(lo, hi) for lo, hi in cuts(rng, 0, width, 5))
        same = found == plain_sieve(a, width)[mobius]  # too long to be shown
        assert same, (bound, small, spans)
        for lo, hi in cuts(rng, 0, width, 5):
            assert block.total(lo, hi) == np.frombuffer(found[lo:hi], np.int8).sum()


@pytest.mark.parametrize("s", [1, 2, 3, 5, 6, 7])
def test_the_square_of_a_prime_beyond_the_precision_of_floats(s, instruction_set):
    """The window lacks its large stages, but what a square divides is known without them."""
    for bits in 30, 49, 50, 51, 53, 58:
        n = s * sympy.nextprime(3 << bits - 1) ** 2
        block = _kernel.load().SignBlock(n, 1, divisor_cases.least_bound(n + 1), False, True)
        cells = _kernel.load().SharedCells(block, 1)
        cells.move_to(0, 1)
        cells.sieve_small(0, 1, 47)
        cells.settle(0, 1)
        assert block.read(0, 1) != b"\0"
        block.sieve_squares(1, 9)
        assert block.read(0, 1) == b"\0"


@pytest.mark.parametrize("mobius", [True, False])
def test_words_of_signs_across_a_power_of_two(mobius, instruction_set):
    for a in [*range(1, 70), *range(2**20 - 40, 2**20 + 2)]:
        block = _kernel.load().SignBlock(a, 101, isqrt(a + 100), False, mobius)
        block.sieve_small(0, 101, isqrt(a + 100))
        block.sieve_squares(1, block.square_cofactors())
        assert block.read(0, 101) == plain_sieve(a, 101)[mobius], a


def test_a_block_so_wide_that_its_hits_are_screened(instruction_set):
    a, width, bound = 10**11 + 1, 2**22 + 1000, 20_000
    block = _kernel.load().SignBlock(a, width, bound, False, True)
    block.sieve_small(0, width, bound)
    block.sieve_squares(1, block.square_cofactors())
    block.sieve_lattice(bound + 1, isqrt(a + width - 1) + 1)
    assert block.read(0, 20_000) == plain_sieve(a, 20_000)[True]


def one_liouville_cell(n, bound):
    block = _kernel.load().SignBlock(n, 1, bound, False, False)
    assert block.cell_bound() == bound
    block.sieve_small(0, 1, bound)
    return block


@pytest.mark.parametrize("twos", range(6, 14))
def test_the_greatest_sum_beside_two_large_primes(twos, instruction_set):
    """No prime weighs more for its size than 2, and no two primes above the bound are less."""
    p = sympy.nextprime(2 ** (twos + 1) + 16)
    for q in p, sympy.nextprime(p):
        n = 2**twos * p * q
        block = one_liouville_cell(n, p - 1)
        block.sieve_lattice(p, isqrt(n) + 1)
        assert block.total(0, 1) == (-1) ** twos


@pytest.mark.parametrize("p", [67, 1009, 30_727])
def test_the_last_prime_of_the_cells_in_a_short_span(p, instruction_set):
    """The lattice is left out, since it may find p too and so hide its loss."""
    assert one_liouville_cell(p * sympy.nextprime(p * p // 2 - p), p).total(0, 1) == 1


def test_a_bound_above_the_square_root_is_refused():
    """A prime would be struck by itself, and taken for a product of two."""
    with pytest.raises(ValueError, match="square root"):
        _kernel.load().SignBlock(10**6, 1000, 1001, False, False)


def test_threads_with_copies_of_the_bits(instruction_set):
    a, width, bound = 10**11 + 1, 2**22, 20_000
    block = _kernel.load().SignBlock(a, width, bound, True, False)
    block.allow_copies()
    block.sieve_small(0, width, 47)
    edges = np.geomspace(bound + 1, isqrt(a + width - 1) + 1, 25).round().astype(int).tolist()
    with ThreadPoolExecutor(4) as threads:
        large = threads.submit(block.sieve_large, block.cell_bound() + 1, bound + 1)
        list(threads.map(block.sieve_lattice, edges, edges[1:]))
        large.result()
    with pytest.raises(ValueError, match="merged"):
        block.read(0, 1)
    block.merge_copies()
    assert block.read(0, 20_000) == plain_sieve(a, 20_000)[False]


def test_cells_refuse_a_span_that_they_do_not_hold():
    kernel = _kernel.load()
    cells = kernel.SharedCells(kernel.SignBlock(10**9, 1000, 2000, False, True), 100)
    cells.move_to(320, 420)
    for call in cells.move_to, cells.settle, lambda lo, hi: cells.sieve_small(lo, hi, 47):
        with pytest.raises(ValueError, match="cells"):
            call(320, 600)


CROWDED = [
    dict.fromkeys(sympy.primerange(48), 1),
    dict.fromkeys(sympy.primerange(23, 80), 1),
    dict.fromkeys(sympy.primerange(54), 1),
    dict.fromkeys(sympy.primerange(59, 140), 1),
    dict.fromkeys([59, 61, 67, 71, 16381], 1),
    dict.fromkeys([16411, 16417, 40009, 65537, 99991, 100003], 1),
    {2: 70, 3: 5, 53: 3},
    {3: 40},
    {59: 20},
    {59: 1, 61: 2, 67: 1, 71: 1, 73: 3, 16381: 2, 16411: 2},
    {7: 1, 99991: 3, 100003: 2},
    {2: 1, 100003: 1},
    {16381: 1, 1000003: 2, 1000033: 3},
]


@pytest.mark.parametrize("factors", CROWDED, ids=range(len(CROWDED)))
def test_numbers_crowded_with_primes_of_one_size(factors, instruction_set):
    n = prod(p**e for p, e in factors.items())
    for bound in 10, 60, 2**14, 100003:
        for before in 0, 2**14 - 1, 2**14 + 5:
            block = _kernel.load().FactorBlock(n - before, before + 9, bound, 0.1, False, False)
            if bound > block.CHUNK:  # the greater primes first, as threads may have it
                block.sieve_large(min(bound, 50000) + 1, bound + 1)
                block.sieve_large(block.CHUNK + 1, min(bound, 50000) + 1)
            [found] = block.table(before, before + 1, True, False).dicts(0, 1)
            assert list(found.items()) == list(factors.items()), (bound, before)


@pytest.mark.parametrize("density", [0, 0.05, 0.3])
def test_buckets_that_overflow_in_a_table_of_several_chunks(density, instruction_set):
    a, width, bound = 10**11 + 3, 40_000, 30_000
    block = _kernel.load().FactorBlock(a, width, bound, density, True, False)
    block.signs().sieve_small(0, width, block.CHUNK)
    block.sieve_large(block.CHUNK + 1, bound + 1)
    block.sieve_lattice(bound + 1, isqrt(a + width - 1) + 1)
    table = block.table(7, width, False, False)
    found = table.lists(0, width - 7)
    assert list(map(prod, found)) == list(range(a + 7, a + width))
    assert all(primes == sorted(primes) for primes in found)
    # A composite entry would leave a number with too few, and nearly always just one too few.
    assert table.column("liouville") == plain_sieve(a, width)[False][7:]


@pytest.mark.parametrize("density", [-1, 1000, float("nan")])
def test_an_impossible_density_is_refused(density):
    with pytest.raises(ValueError, match="density"):
        _kernel.load().FactorBlock(10**9, 100, 100, density, False, False)
