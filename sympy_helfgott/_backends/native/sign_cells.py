"""The classical stage of μ and λ, in which the primes up to the cube root add to cells."""

from __future__ import annotations

from math import log
from typing import TYPE_CHECKING

from ... import _kernel
from ..contract.block import Block
from ..contract.thread_pool import Task, ThreadPool
from .costs import CACHED_CELLS, CELL_STRIKE, LONGEST_SPAN, NEAR_CELLS, SIGNS, cell_count, cell_time
from .tasks import Stages

if TYPE_CHECKING:
    from ..._kernel.interface import SignBlock

_ALWAYS_SMALL = 1000
_BOUND_IN_SPANS = 4  # a span repays listing the primes up to so many times its length


def sieve_signs_to(
    last: int, sieved: SignBlock, block: Block, pool: ThreadPool, stages: Stages
) -> None:
    """Sieve by the primes of the cells, and by all up to ``last``."""
    reached = _start(sieved, block, pool, stages, last)
    pool.run(sieved.sieve_large, stages.over_primes(reached + 1, last))


def _start(sieved: SignBlock, block: Block, pool: ThreadPool, stages: Stages, most: int) -> int:
    """Sieve by the primes of the cells and some more, up to ``most``. Return how far it went."""
    cell_bound, cells = sieved.cell_bound(), cell_count(block)
    own_cells = max(cells // pool.threads, pool.scratch // 4)
    passing = cell_bound <= CACHED_CELLS // 4 and own_cells >= min(CACHED_CELLS, block.width)
    span = stages.span(cell_time(block), LONGEST_SPAN if passing else min(NEAR_CELLS, own_cells))
    if cell_bound > _small_bound(_BOUND_IN_SPANS * span, pool):
        _share_cells(sieved, block, pool, stages, cells)
        return cell_bound
    small = min(most, _small_bound(span // 2, pool))
    pool.run(
        lambda lo, hi: sieved.sieve_small(lo, hi, small),
        stages.over_integers(cell_time(block), span),
    )
    return max(small, cell_bound)


def _small_bound(wanted: int, pool: ThreadPool) -> int:
    """A span holds 40 bytes for each prime up to 2^15, and then 1 for 30 integers."""
    most = pool.scratch // 8 if pool.scratch < 2**18 else 4 * pool.scratch
    return max(_ALWAYS_SMALL, min(wanted, most))


def _share_cells(
    sieved: SignBlock, block: Block, pool: ThreadPool, stages: Stages, room: int
) -> None:
    shared, cell_bound = _kernel.load().SharedCells(sieved, room), sieved.cell_bound()
    size = -(-block.width // -(-block.width // room))  # equal parts
    span = stages.span(SIGNS.integer + SIGNS.strike, NEAR_CELLS, size)
    small = min(cell_bound, _small_bound(span, pool))

    def prime_time(p: int) -> float:
        return (SIGNS.prime + CELL_STRIKE * size / p) / log(p)

    for start in range(0, block.width, size):
        end = min(block.width, start + size)
        shared.move_to(start, end)
        spans = list(stages.over_integers(SIGNS.integer, span, start, end))
        pool.run(lambda lo, hi: shared.sieve_small(lo, hi, small), spans)
        pool.run(
            shared.sieve_large,
            stages.over_range(small + 1, cell_bound + 1, prime_time, stages.listed),
        )
        pool.run(shared.settle, (Task(lo, hi) for lo, hi, _ in spans))
