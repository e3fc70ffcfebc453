"""Runs the kernel's stages on one block of primes, in order."""

from collections.abc import Iterator

from ... import _kernel
from ..contract.block import Block
from ..contract.pieces import Primes
from ..contract.thread_pool import ThreadPool
from .costs import finishing, has_lattice
from .pieces import NativePrimes
from .prime_costs import PRIMES
from .tasks import Stages

_WHEEL_BYTES = 2**22


def sieve_primes(block: Block, pool: ThreadPool) -> Iterator[Primes]:
    width = block.b - block.a
    stages = Stages(block, PRIMES, pool)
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
        each = finishing(block, PRIMES)
        pool.run(
            lambda lo, hi: sieved.test(lo, hi, block.proof),
            stages.over_integers(each, stages.span(each, width)),
        )
    size = pool.scratch // 4
    return (
        NativePrimes(sieved, block.a, lo, min(width, lo + size)) for lo in range(0, width, size)
    )
