"""Runs the kernel's stages on one block of primes, in order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ... import _kernel
from ..contract.block import Block
from ..contract.gaps import skipping
from ..contract.pieces import Primes
from ..contract.thread_pool import ThreadPool
from .costs import finishing, has_lattice
from .pieces import NativePrimes
from .prime_costs import PRIMES
from .tasks import Stages

if TYPE_CHECKING:
    from ..._kernel.interface import PrimeBlock

_WHEEL_BYTES = 2**22


def sieve_primes(block: Block, pool: ThreadPool) -> Iterator[Primes]:
    width = block.b - block.a
    stages = Stages(block, skipping(PRIMES, block), pool)
    sieved = _kernel.load().PrimeBlock(block.a, width)
    span = stages.span(PRIMES.integer, 30 * _WHEEL_BYTES)
    # A small prime strikes a span at least once in a turn of the wheel, and has 30 bytes.
    small = min(block.bound, max(1000, min(span // 60, pool.scratch // 3)))
    pool.run(
        lambda lo, hi: sieved.sieve_small(lo, hi, small),
        stages.over_integers(PRIMES.integer, span),
    )
    if small < block.bound:
        pool.run(sieved.sieve_large, stages.over_primes(small + 1))
    if has_lattice(block):
        pool.run(sieved.sieve_lattice, stages.over_divisors())
    if block.method == "partial":
        each = finishing(block, skipping(PRIMES, block))
        pool.run(
            lambda lo, hi: _test(sieved, block, lo, hi),
            stages.over_integers(each, stages.span(each, width)),
        )
    size = pool.scratch // 4
    return (
        NativePrimes(sieved, block.a, lo, min(width, lo + size)) for lo in range(0, width, size)
    )


def _test(sieved: PrimeBlock, block: Block, lo: int, hi: int) -> None:
    if block.min_gap > 1:
        _kernel.load().test_for_gaps(sieved, lo, hi, block.min_gap, block.proof)
    else:
        sieved.test(lo, hi, block.proof)
