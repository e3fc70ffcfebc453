"""Factorizations in the forms of sympy's ``factorint``, for zero and negative numbers too."""

from collections.abc import Iterable, Iterator
from math import prod
from typing import Any

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block
from ..._backends.contract.pieces import Factors, with_repeats
from ..._backends.contract.thread_pool import ThreadPool
from ..planning.planner import Planner
from ..request.options import LEAST_MEMORY
from ..request.request import Request
from . import stream
from .progress import Progress, progress_of

Batch = list[dict[int, int]]

_DICT_BYTES = 500


def batches(template: Request, a: int, b: int | None) -> Iterator[Batch]:
    """The factorizations of any ``[a, b)``, with the options of the template."""
    if b is not None and b <= a:
        return iter(())
    low = 1 if b is None else max(1, 1 - b)
    negative = template._replace(a=low, b=max(low, 1 - a))
    Planner(negative)  # refuses now what would be refused later
    positive = Planner(template._replace(a=max(a, 1), b=None if b is None else max(a, 1, b)))

    def generate() -> Iterator[Batch]:
        with progress_of(template.settings.progress, None if b is None else b - a) as progress:
            yield from _negated(negative, progress)
            if a <= 0 and (b is None or b > 0):
                progress.finish(1)
                yield [{0: 1}]
            yield from _ascending(positive, True, progress)

    return generate()


def _ascending(planner: Planner, ramp: bool, progress: Progress) -> Iterator[Batch]:
    limit, proof = planner.request.limit, planner.request.settings.proof

    def sieve(backend: Backend, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        # A block that is cut short by the limit may test primes too.
        return backend.sieve_factors(block._replace(proof=proof), pool)

    rounds = planner.rounds(ramp)
    for some in stream.run(rounds, sieve, lambda piece: piece.dicts(), progress):
        for batch in some:
            yield batch if limit is None else _limited(batch, limit)


def _negated(request: Request, progress: Progress) -> Iterator[Batch]:
    """The factorizations of -n as n falls. Sieves only ascend, so each stretch is held whole."""
    assert request.b is not None
    memory = request.settings.max_memory
    sieving = max(memory // 4, LEAST_MEMORY * 3 // 4)
    request = request._replace(settings=request.settings._replace(max_memory=sieving))
    high, width = request.b, 64
    while high is not None and high > request.a:
        low = max(request.a, high - width)
        held = list(_ascending(Planner(request._replace(a=low, b=high)), False, progress))
        while held:
            yield [{-1: 1, **factors} for factors in reversed(held.pop())]
        high, width = low, min(8 * width, (memory - sieving) // _DICT_BYTES)


def _limited(batch: Batch, limit: int) -> Batch:
    """Leave all that is above the limit as one entry: a root, if it is a perfect power."""
    from ..._backends.gmpy2.splitting import as_power  # not at import, as gmpy2 is slow to load

    limited = []
    for factors in batch:
        kept = {p: e for p, e in factors.items() if p <= limit}
        if len(kept) < len(factors):
            rest = prod(p**e for p, e in factors.items() if p > limit)
            # With a limit below 2 sympy looks for nothing, not even for powers.
            root, exponent = as_power(rest) if limit > 1 else (rest, 1)
            kept[root] = exponent
        limited.append(kept)
    return limited


def lists(template: Request, a: int, b: int | None) -> Iterator[Iterable[list[int]]]:
    """`batches`, as lists of primes with repeats."""
    if a < 1 or template.limit is not None:
        return (map(with_repeats, batch) for batch in batches(template, a, b))
    request = template._replace(a=a, b=None if b is None else max(a, b))
    return (
        batch for some in stream.factors(request, lambda piece: piece.lists()) for batch in some
    )


def as_products(batch: Batch) -> Iterable[Any]:
    from sympy import Mul, Pow

    return (
        Mul(*(p if p < 0 else Pow(p, e, evaluate=False) for p, e in f.items()), evaluate=False)
        for f in batch
    )
