"""The primes of one block past 2^120. The kernel sieves at any height, and tests up to 2^344."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ... import _kernel
from ..contract import primality
from ..contract.block import Block
from ..contract.pieces import PrimeFlags, Primes
from ..contract.thread_pool import ThreadPool
from ..gmpy2.gaps import keep_for_gaps
from .costs import finishing
from .tasks import Stages
from .wide_costs import SMALL, prime_rates

if TYPE_CHECKING:
    from ..._kernel.interface import WideBlock

_SPAN = 2**19  # integers whose cells fit the second cache
_TEST_BYTES = 4  # of scratch for each integer, while a span's survivors are listed


def sieve_primes(block: Block, pool: ThreadPool) -> Iterator[Primes]:
    a, width, rates = block.a, block.b - block.a, prime_rates(block)
    stages, small = Stages(block, rates, pool), min(block.bound, SMALL)
    sieved = _kernel.load().WideBlock(a.to_bytes((a.bit_length() + 7) // 8, "little"), width)
    pool.run(
        lambda lo, hi: sieved.sieve(lo, hi, 3, small + 1),
        stages.over_integers(rates.integer, stages.span(rates.integer, _SPAN)),
    )
    pool.run(lambda lo, hi: sieved.sieve(0, width, lo, hi), stages.over_primes(small + 1))
    each = finishing(block, rates)
    pool.run(
        _testing(sieved, block, pool.threads),
        stages.over_integers(each, stages.span(each, pool.scratch // _TEST_BYTES)),
    )
    size = pool.scratch // 8
    return (_WidePrimes(sieved, a, lo, min(width, lo + size)) for lo in range(0, width, size))


def _testing(sieved: WideBlock, block: Block, threads: int) -> Callable[[int, int], None]:
    """The step that leaves only primes among the survivors of a span."""
    fits = block.b <= _kernel.WIDE_LIMIT
    if fits and block.min_gap == 1:
        return sieved.test
    is_prime = _kernel.load().is_prime if fits else _gmp_test(threads)

    def test(lo: int, hi: int) -> None:
        for offset in sieved.survivors(lo, hi):
            if not is_prime(block.a + offset, False):
                sieved.strike(offset)

    def skip(lo: int, hi: int) -> None:
        flags = bytearray(sieved.flags(lo, hi))
        keep_for_gaps(flags, block.min_gap, lambda i: is_prime(block.a + lo + i, False))
        for offset in sieved.survivors(lo, hi):
            if not flags[offset - lo]:
                sieved.strike(offset)

    return test if block.min_gap == 1 else skip


def _gmp_test(threads: int) -> Callable[[int, bool], bool]:
    """GMP's test holds the GIL. So where threads share the work, a power that does not is first."""
    from gmpy2 import powmod_base_list  # not at import, as gmpy2 is slow to load

    def shared(n: int, proof: bool) -> bool:
        return powmod_base_list([2], n - 1, n) == [1] and primality.is_prime(n, proof)

    return shared if threads > 1 else primality.is_prime


class _WidePrimes(PrimeFlags):
    def __init__(self, sieved: WideBlock, start: int, lo: int, hi: int) -> None:
        super().__init__(start + lo, bytearray(sieved.flags(lo, hi)))
        self._sieved, self._start = sieved, start

    def between(self, a: int, b: int) -> list[int]:
        start = self._start
        return [start + offset for offset in self._sieved.survivors(a - start, b - start)]
