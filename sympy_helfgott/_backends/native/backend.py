"""The ``native`` backend: the compiled kernel."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import cast

from ... import _kernel
from ..contract.backend import Backend, SmoothSieve
from ..contract.block import Block, Kind, Method
from ..contract.costs import Rates
from ..contract.forms import FormSieve
from ..contract.gaps import Gaps
from ..contract.lookups import Lookups
from ..contract.pieces import Factors, Primes, Signs
from ..contract.progressions import TermByTerm
from ..contract.single import SingleNumbers
from ..contract.thread_pool import ThreadPool, require_address_space
from . import costs, prime_sieve, sieves
from .counting import NativeCounter
from .factorer import NativeFactorer
from .forms import NativeFormSieve
from .gaps import count_gaps
from .pieces import NativePrimes
from .progressions import NativeProgressions
from .single import NativeSingleNumbers

_THREAD_DATA_BYTES = 2**21  # a few pages, and the most by which malloc grows to find them

_this_thread = threading.local()


class NativeBackend(Backend):
    name = "native"
    limit = _kernel.LIMIT
    threaded = True
    skips_ahead = True

    def __init__(self) -> None:
        with suppress(ValueError):  # a bad name in the environment is for the call to report
            _kernel.load()  # with no sound build there is no backend
        builds = ", ".join(_kernel.instruction_sets())
        self.description = f"the compiled kernel (instruction sets: {builds})"

    def at(self, b: int) -> Backend:
        return self if b <= _kernel.LIMIT else self._wide

    @cached_property
    def _wide(self) -> Backend:
        from .wide import WideBackend  # few jobs need it

        return WideBackend(self)

    def prepare_thread(self) -> None:
        # The C library ends the process if it cannot allocate a thread's own data, which the C++
        # runtime would first ask for when it reports that memory has run out.
        if not hasattr(_this_thread, "prepared"):
            require_address_space(_THREAD_DATA_BYTES)
            _kernel.load().prepare_thread()
            _this_thread.prepared = True

    def lookups(self) -> Lookups:
        from .lookups import NativeFactorLookup, NativePrimeLookup  # these load gmpy2

        return Lookups(partial(NativePrimeLookup, self), partial(NativeFactorLookup, self))

    def single(self) -> SingleNumbers:
        return NativeSingleNumbers()

    def factorer(self) -> NativeFactorer:
        return NativeFactorer()

    def counter(self) -> NativeCounter:
        return NativeCounter()

    def progressions(self, method: Method) -> TermByTerm:
        return TermByTerm(self) if method == "helfgott" else NativeProgressions(self)

    def smooth_sieve(self) -> SmoothSieve:
        return _kernel.load().smooth

    def gaps(self, block: Block, pool: ThreadPool) -> Gaps | None:
        return count_gaps(cast("list[NativePrimes]", list(self.sieve_primes(block, pool))), pool)

    def form_sieve(self) -> FormSieve:
        return NativeFormSieve()

    def rates(self, kind: Kind, method: Method) -> Rates:
        return costs.rates(kind, method)

    def narrowest(self, block: Block) -> int:
        if not block.sparse and self.rates(block.kind, block.method) is costs.SIGNS:
            return max(1, costs.narrowest_signs(block) // block.step)
        return super().narrowest(block)

    def memory(self, block: Block) -> int:
        return costs.memory(block)

    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        return prime_sieve.sieve_primes(block, pool)

    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        if block.method == "partial":
            return self._signs_from_factors(block, pool)
        return sieves.sieve_signs(block, pool)

    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        return sieves.sieve_factors(block, pool)
