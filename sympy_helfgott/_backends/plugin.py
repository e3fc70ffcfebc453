"""Wraps a third party's backend: checks the shape of its answers, and derives what it lacks."""

import operator
from array import array
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, pairwise
from typing import Any, TypeVar

from .._basics.digits import to_text
from .black_box import BlackBoxBackend
from .contract.block import Block, Kind
from .contract.pieces import FactorDicts, Factors, PrimeFlags, Primes, Signs
from .contract.thread_pool import ThreadPool
from .sympy import calling_sympy

T = TypeVar("T")


class PluginBackend(BlackBoxBackend):
    proves_below = None

    def __init__(self, name: str, instance: object) -> None:
        self.name = name
        self._instance = instance
        self.offers = [
            method
            for method in ("primes", "factors", "mobius")
            if callable(getattr(instance, method, None))
        ]
        if not self.offers:
            raise TypeError(f"{type(instance).__name__} has none of primes, factors and mobius")
        summary = (type(instance).__doc__ or "").strip().partition("\n")[0]
        self.description = f"{summary or type(instance).__name__} ({', '.join(self.offers)})"

    def check_kind(self, kind: Kind) -> None:
        if kind not in self.offers and "factors" not in self.offers:
            raise ValueError(
                f"backend {self.name!r} cannot give {kind}: it has only "
                f"{' and '.join(self.offers)}, and no factors to derive the rest from"
            )

    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        if "primes" in self.offers:
            primes = self._ask("primes", block, operator.index)
        else:
            dicts = self._ask("factors", block, _factorization)
            primes = [n for n, factors in enumerate(dicts, block.a) if factors == {n: 1}]
        if not all(p < q for p, q in pairwise([block.a - 1, *primes, block.b])):
            raise self._fault("primes", block, "values out of order or outside the block")
        flags = bytearray(block.b - block.a)
        for p in primes:
            flags[p - block.a] = 1
        return PrimeFlags.cut(block.a, flags, pool.scratch)

    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        return iter([FactorDicts(block.a, self._ask("factors", block, _factorization))])

    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        if block.kind not in self.offers:
            return self._signs_from_factors(block, pool)
        return iter([Signs(block.a, array("b", self._ask("mobius", block, _sign)).tobytes())])

    def _ask(self, method: Kind, block: Block, convert: Callable[[Any], T]) -> list[T]:
        self.check_kind(method)
        width = block.b - block.a
        with calling_sympy():
            answers = list(islice(getattr(self._instance, method)(block.a, block.b), width + 1))
        if method != "primes" and len(answers) != width:
            count = "too many" if len(answers) > width else f"only {len(answers)}"
            raise self._fault(method, block, f"{count} values for {width} numbers")
        try:
            return [convert(answer) for answer in answers]
        except (TypeError, ValueError) as error:
            raise self._fault(method, block, f"a bad value: {error}") from error

    def _fault(self, method: str, block: Block, what: str) -> ValueError:
        return ValueError(
            f"backend {self.name!r}: {method}({to_text(block.a)}, {to_text(block.b)}) gave {what}"
        )


def _factorization(factors: object) -> dict[int, int]:
    if not isinstance(factors, Mapping):
        raise TypeError(f"{factors!r} is not a dict")
    return {operator.index(p): operator.index(e) for p, e in sorted(factors.items())}


def _sign(value: Any) -> int:
    if operator.index(value) not in (-1, 0, 1):
        raise ValueError(f"{value!r} is not -1, 0 or 1")
    return operator.index(value)
