"""The factors and signs of one block past 2^120. Each part that fits the kernel goes to it."""

from array import array
from collections.abc import Iterator

from gmpy2 import mpz

from ... import _kernel
from ..contract import flint
from ..contract.backend import Backend
from ..contract.block import Block
from ..contract.pieces import LIOUVILLE, MOBIUS, FactorDicts, Factors, Signs, each_dict
from ..contract.thread_pool import ThreadPool
from ..gmpy2.splitting import Splitter, split_together

# The curves cost about half as much as FLINT's quadratic sieve once they have searched for primes
# of a third of the number's bits, and so many more.
_BITS_PAST_A_THIRD = 14


class KernelSplitter(Splitter):
    def __init__(self) -> None:
        self._kernel = _kernel.load()

    def at_once(self, n: int, proof: bool) -> list[int] | None:
        return self._kernel.split(n, 0, proof) if n < _kernel.LIMIT else None

    def is_prime(self, n: int, proof: bool) -> bool:
        if n < _kernel.WIDE_LIMIT:
            return self._kernel.is_prime(n, proof)
        return super().is_prime(n, proof)

    def attempts(self, n: mpz) -> Iterator[mpz]:
        return self._kernel_attempts(int(n)) if n < _kernel.WIDE_LIMIT else super().attempts(n)

    def _kernel_attempts(self, n: int) -> Iterator[mpz]:
        search, bits = self._kernel.Search(), n.bit_length()
        while search.bits_searched() < bits // 3 + _BITS_PAST_A_THIRD:
            yield mpz(search.step(n))
        if flint.can_split(n):
            yield mpz(flint.divisor(n, bits))
        while True:
            yield mpz(search.step(n))


def sieve_factors(sieve: Backend, block: Block, pool: ThreadPool) -> Iterator[Factors]:
    if block.method == "classical":  # under a limit, where nothing is split
        return sieve.sieve_factors(block, pool)
    return iter([FactorDicts(block.a, _factors(sieve, block, pool))])


def sieve_signs(sieve: Backend, block: Block, pool: ThreadPool) -> Iterator[Signs]:
    function = MOBIUS if block.kind == "mobius" else LIOUVILLE
    signs = array("b", map(function.of_factors, _factors(sieve, block, pool)))
    return iter([Signs(block.a, signs.tobytes())])


def _factors(sieve: Backend, block: Block, pool: ThreadPool) -> list[dict[int, int]]:
    """For μ, a number with a small square factor is left unfinished."""
    limited = block._replace(kind="factors", method="classical")
    found = list(each_dict(sieve.sieve_factors(limited, ThreadPool(1, pool.scratch))))
    unfinished = [
        factors
        for factors in found
        if max(factors, default=1) > block.bound
        and (block.kind != "mobius" or max(factors.values()) == 1)
    ]
    rests = [factors.popitem() for factors in unfinished]
    parts = split_together([rest**e for rest, e in rests], block.proof, pool, KernelSplitter())
    for factors, more in zip(unfinished, parts, strict=True):
        factors.update(more)
    return found
