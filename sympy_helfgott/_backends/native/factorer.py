"""Unrelated numbers, split by the kernel. Those below 2^64 never become Python objects."""

from collections.abc import Callable

from ... import _kernel
from ..contract.factorer import Factorer
from ..contract.pieces import with_repeats


class NativeFactorer(Factorer):
    def __init__(self) -> None:
        self._kernel = _kernel.load()

    def factors(self, n: int, proof: bool, pulse: Callable[[], None]) -> list[int]:
        if n < _kernel.LIMIT:
            return sorted(self._kernel.split(n, 0, proof))
        from ..gmpy2.splitting import split  # not at import, as gmpy2 is slow to load
        from .wide_factors import KernelSplitter

        return with_repeats(split(n, proof, pulse, KernelSplitter()))

    def lines(self, text: bytes, start: int) -> tuple[bytes, int]:
        return self._kernel.factor_lines(text, start)
