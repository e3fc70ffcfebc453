"""The primes of a progression by ``partial``, as the case of one form."""

from collections.abc import Iterator

from .block import Block
from .form_costs import Layout
from .forms import FormBlock
from .pieces import Primes
from .progressions import TermByTerm
from .thread_pool import ThreadPool


class PrimeProgressions(TermByTerm):
    """Its bound is the square root where that is cheapest, and then nothing is tested."""

    def bound(self, block: Block) -> int:
        return self._layout(block, None).bound

    def seconds(self, block: Block) -> float:
        return self._layout(block, block.bound).seconds

    def memory(self, block: Block) -> int:
        return self._layout(block, block.bound).memory

    def primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        return self._backend.form_sieve().sieve(_as_forms(block), pool)

    def _layout(self, block: Block, bound: int | None) -> Layout:
        return self._backend.form_sieve().layout(_as_forms(block), bound)


def _as_forms(block: Block) -> FormBlock:
    return FormBlock(((1, 0),), block.a, block.b, block.step, block.bound, block.proof)
