"""Runs the kernel's stages on one block, in order."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ... import _kernel
from ..contract.block import Block
from ..contract.pieces import Factors, Signs
from ..contract.thread_pool import ThreadPool
from .costs import FACTORS, SIGNS, density, finishing, has_lattice
from .pieces import NativeFactors, SievedSigns
from .sign_cells import sieve_signs_to
from .tasks import Stages

_TABLE_BYTES = 170  # for each number, while a table is being built and read
_SQUARE_TIME = 2.0  # nanoseconds for each cofactor of a square


def sieve_signs(block: Block, pool: ThreadPool) -> Iterator[Signs]:
    kernel, width = _kernel.load(), block.b - block.a
    stages = Stages(block, SIGNS, pool)
    sieved = kernel.SignBlock(block.a, width, block.bound, pool.threads > 1, block.kind == "mobius")
    if pool.threads > 1 and width // 8 <= pool.scratch // 2:  # the other half lists primes
        sieved.allow_copies()
    sieve_signs_to(block.bound, sieved, block, pool, stages)
    end = sieved.square_cofactors()
    pool.run(sieved.sieve_squares, stages.over_range(1, end, lambda s: _SQUARE_TIME, end))
    if has_lattice(block):
        pool.run(sieved.sieve_lattice, stages.over_divisors())
    sieved.merge_copies()
    size = min(2**18, pool.scratch // 4)
    return (
        SievedSigns(kernel, sieved, block.a, lo, min(width, lo + size))
        for lo in range(0, width, size)
    )


def sieve_factors(block: Block, pool: ThreadPool) -> Iterator[Factors]:
    stages = Stages(block, FACTORS, pool)
    sieved = _kernel.load().FactorBlock(
        block.a,
        block.b - block.a,
        block.bound,
        density(block),
        has_lattice(block),
        pool.threads > 1,
    )
    signs, small = sieved.signs(), min(block.bound, sieved.CHUNK)
    if signs:
        sieve_signs_to(small, signs, block, pool, stages)
    pool.run(sieved.sieve_large, stages.over_primes(small + 1))
    if signs:
        pool.run(sieved.sieve_lattice, stages.over_divisors())

    split = block.method == "partial"
    each = FACTORS.integer + (finishing(block, FACTORS) if split else 0)
    span = min(stages.span(each, block.b - block.a), pool.scratch // _TABLE_BYTES)
    # A power of two, so that no table straddles two of the kernel's chunks.
    tasks = stages.over_integers(each, min(sieved.CHUNK, 1 << span.bit_length() - 1))

    def factor(lo: int, hi: int) -> Factors:
        table = sieved.table(lo, hi, split, block.proof)
        return NativeFactors(table, block.a + lo, block.a + hi)

    while batch := list(islice(tasks, pool.threads)):
        yield from pool.run(factor, batch)
