"""Runs the kernel's stages on one block of primes, in order."""

from __future__ import annotations

from collections.abc import Iterator
from math import log
from typing import TYPE_CHECKING

from ... import _kernel
from ..contract.block import Block
from ..contract.gaps import skipping
from ..contract.pieces import Primes
from ..contract.thread_pool import Task, ThreadPool
from .costs import finishing, has_lattice
from .pieces import NativePrimes
from .prime_costs import CACHED, PRIMES, SPAN_MULTIPLES, has_buckets, large_strike
from .tasks import Stages

if TYPE_CHECKING:
    from ..._kernel.interface import PrimeBlock

_SPAN_TIME = 0.25  # nanoseconds for each integer, with all the primes that a span takes
_BUCKETS_IN_A_TASK = 32


def sieve_primes(block: Block, pool: ThreadPool) -> Iterator[Primes]:
    kernel, width = _kernel.load(), block.b - block.a
    stages = Stages(block, skipping(PRIMES, block), pool)
    sieved = kernel.PrimeBlock(block.a, width)
    span = stages.span(_SPAN_TIME, CACHED)
    small = min(block.bound, max(1000, min(span // SPAN_MULTIPLES, stages.listed)))
    pool.run(
        lambda lo, hi: sieved.sieve_small(lo, hi, small),
        stages.over_integers(PRIMES.integer, span),
    )
    buckets = kernel.PrimeBuckets(sieved, pool.threads > 1) if has_buckets(block) else None
    if small < block.bound:
        strikes = large_strike(block) * width
        tasks = stages.over_range(
            small + 1,
            block.bound + 1,
            lambda p: (PRIMES.prime + strikes / p) / log(p),
            stages.listed,
        )
        directly = sieved.sieve_large if pool.threads > 1 else sieved.sieve_large_alone
        pool.run(buckets.fill if buckets else directly, tasks)
    if has_lattice(block):
        alone = pool.threads == 1 and width <= CACHED
        pool.run(
            lambda lo, hi: sieved.sieve_lattice(lo, hi, buckets, alone), stages.over_divisors()
        )
    if buckets:
        count, step = buckets.count(), _BUCKETS_IN_A_TASK
        pool.run(buckets.empty, (Task(lo, min(count, lo + step)) for lo in range(0, count, step)))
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
