"""Factorizations in the forms of sympy's ``factorint``, for zero and negative numbers too."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import prod
from typing import Any

from ..._backends.contract.backend import Backend
from ..._backends.contract.block import Block
from ..._backends.contract.pieces import Factors, with_repeats
from ..._backends.contract.slices import reversed_factors
from ..._backends.contract.thread_pool import ThreadPool
from ..._basics.powers import possible_powers
from ..request.bounds import count_terms
from ..request.request import Request
from . import stream
from .progress import Progress, progress_of

Batch = list[dict[int, int]]


def batches(template: Request, a: int, b: int | None, step: int) -> Iterator[Batch]:
    """The factorizations of any ``range(a, b, step)``, with the options of the template."""
    total = None if b is None else count_terms(a, b, step)
    if total == 0:
        return iter(())
    positive = _planned(template.over(a, b, step))
    opposite = _planned(template.over(-a, None if b is None else -b, -step))
    has_zero = a % step == 0 and a // step <= 0 and (total is None or -a // step < total)

    def negative(progress: Progress) -> Iterator[Batch]:
        return ([{-1: 1, **factors} for factors in batch] for batch in opposite(progress))

    def generate() -> Iterator[Batch]:
        first, last = (negative, positive) if step > 0 else (positive, negative)
        with progress_of(template.settings.progress, total) as progress:
            yield from first(progress)
            if has_zero:
                progress.finish(1)
                yield [{0: 1}]
            yield from last(progress)

    return generate()


def _planned(request: Request) -> stream.Work[Batch]:
    limit, proof = request.limit, request.settings.proof

    def sieve(backend: Backend, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        # A block that is cut short by the limit may test primes too.
        return backend.sieve_factors(block._replace(proof=proof), pool)

    work = stream.planned(request, sieve, reversed_factors, lambda piece: piece.dicts(), True)
    return lambda progress: (
        batch if limit is None else _limited(batch, limit)
        for some in work(progress)
        for batch in some
    )


def _limited(batch: Batch, limit: int) -> Batch:
    """Leave all that is above the limit as one entry: a root, if it is a perfect power."""
    if not batch:
        return batch
    numbers = [prod(p**e for p, e in factors.items()) for factors in batch[:2]]
    step = numbers[-1] - numbers[0] or 1
    terms, rests = range(numbers[0], numbers[0] + len(batch) * step, step), []
    for factors in batch:
        falling = reversed(factors)  # the primes ascend
        if (rest := next(falling, 1)) <= limit:
            rest = 1
        elif factors[rest] > 1 or next(falling, 1) > limit:
            rest = prod([p ** factors.pop(p) for p in list(factors) if p > limit])
            factors[rest] = 1
        rests.append(rest)
    if limit > 1:  # below that sympy looks for nothing, not even for powers
        for j in possible_powers(terms, rests, limit):
            del batch[j][rests[j]]
            root, exponent = _power_finder()(rests[j])
            batch[j][root] = exponent
    return batch


@cache
def _power_finder() -> Callable[[int], tuple[int, int]]:
    from ..._backends.gmpy2.splitting import as_power  # not at import, as gmpy2 is slow to load

    return as_power


def lists(template: Request, a: int, b: int | None, step: int) -> Iterator[Iterable[list[int]]]:
    """`batches`, as lists of primes with repeats."""
    if a < 1 or (step < 0 and (b is None or b < 0)) or template.limit is not None:
        return (map(with_repeats, batch) for batch in batches(template, a, b, step))
    request = template.over(a, b, step)
    return (
        batch for some in stream.factors(request, lambda piece: piece.lists()) for batch in some
    )


def as_products(batch: Batch) -> Iterable[Any]:
    from sympy import Mul, Pow

    return (
        Mul(*(p if p < 0 else Pow(p, e, evaluate=False) for p, e in f.items()), evaluate=False)
        for f in batch
    )
