"""The kernel's lookups. Their questions are the kernel's own methods, with no Python in between."""

from collections.abc import Callable
from typing import cast

from ... import _kernel
from ..contract.backend import Backend
from ..contract.block import Block
from ..contract.lookups import LookupCosts, Review, through_factors
from ..contract.pieces import ArithmeticFunction
from ..contract.thread_pool import one_thread
from ..gmpy2.splitting import split
from .pieces import NativeFactors
from .wide_factors import KernelSplitter

_SPLITS_AT_ONCE = 2**80  # within a few milliseconds


class NativePrimeLookup:
    # 12 bytes for 240 integers make a table of 51 MiB; a window has half a MiB.
    costs = LookupCosts(2**30, 0.25e-9, 2**24, lambda bits: bits * (4e-8 if bits <= 64 else 7e-8))

    def __init__(self, backend: Backend, review: Review) -> None:
        self._backend = backend
        self._lookup = lookup = _kernel.load().PrimeLookup(review)
        self.is_prime, self.between = lookup.is_prime, lookup.between
        self.next_prime, self.previous_prime = lookup.next_prime, lookup.previous_prime
        self.count, self.nth = lookup.count, lookup.nth
        self.table_end, self.grow, self.take_hits = lookup.table_end, lookup.grow, lookup.take_hits

    def hold(self, slot: int, block: Block) -> None:
        pieces = self._backend.sieve_primes(block, one_thread())
        offsets = b"".join([piece.offsets(block.a) for piece in pieces])
        self._lookup.hold(slot, block.a, block.b - block.a, offsets)


class NativeFactorLookup:
    # A byte an integer makes a table of 16 MiB; a window has about 12 MiB.
    costs = LookupCosts(2**24, 1.5e-9, 2**18, lambda bits: 1.2e-6 * 2 ** ((bits - 40) / 9))
    splits_below = _kernel.LIMIT

    def __init__(self, backend: Backend, review: Review) -> None:
        self._backend = backend
        self._lookup = lookup = _kernel.load().FactorLookup(review, _SPLITS_AT_ONCE)
        self.factors, self.primes, self.divisors = lookup.factors, lookup.primes, lookup.divisors
        self.take_recent, self._split = lookup.take_recent, _kernel.load().split
        self.table_end, self.grow, self.take_hits = lookup.table_end, lookup.grow, lookup.take_hits

    def split(self, n: int) -> dict[int, int]:
        if not 1 < n < self.splits_below:
            return split(n, False, splitter=KernelSplitter(), quiet=True)
        primes = self._split(n, 0, False)
        return {p: primes.count(p) for p in sorted(primes)}

    def function(self, function: ArithmeticFunction) -> Callable[[object], int | None]:
        return getattr(self._lookup, function.name, None) or through_factors(self, function)

    def hold(self, slot: int, block: Block) -> None:
        pieces = self._backend.sieve_factors(block, one_thread())
        tables = tuple(cast(NativeFactors, piece).rows for piece in pieces)
        self._lookup.hold(slot, block.a, tables)
