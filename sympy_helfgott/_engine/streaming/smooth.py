"""Smooth numbers. Each stretch between two powers of two is done in the cheapest of three ways.

They are multiplied out if they are rare, or found by a backend's sieve of logarithms, or else read
from factorizations that stop at the bound.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from math import gcd, log, prod

from ..._backends.contract.backend import Backend, SmoothSieve
from ..._backends.contract.pieces import Factors
from ..._backends.contract.slices import reversed_factors
from ..._backends.contract.thread_pool import Task, ThreadPool
from ..._basics.digits import shown
from ..planning.methods import backend_for
from ..request.bounds import count_terms
from ..request.request import Request
from . import smooth_products, stream
from .progress import Progress, progress_of

_FIRST_STRETCH = 2**16
_FIRST_SPAN, _GROWTH, _LONGEST_SPAN = 2**16, 8, 2**22  # terms in one call of the sieve
_TERM_BYTES = 64  # if every term turns out smooth
_SIEVED_BOUND = 2**24  # setting up more primes would keep Ctrl-C waiting
_BOUND_A_TERM = 128  # the primes up to this take as long to set up as one term takes to factor
_SIEVING_SECONDS, _FACTORING_SECONDS = 1.5e-9, 1e-6  # for a term
_DECIDED_MODULUS = 2**20


def batches(request: Request, bound: int) -> Iterator[Iterable[int]]:
    _factored(request, bound)  # refuses now what would be refused later
    if request.width != 0:
        request = _without_barren_end(request, bound)

    def generate() -> Iterator[Iterable[int]]:
        with progress_of(request.settings.progress, request.width) as progress:
            for stretch in _stretches(request):
                yield from _cheapest(stretch, bound, progress)

    return generate()


def _stretches(request: Request) -> Iterator[Request]:
    while request.width != 0:
        a, b, step = request.a, request.b, request.step
        if request.descending:
            assert b is not None
            edge = 1 << (b - 1).bit_length() - 1 if b > _FIRST_STRETCH else 1
            low = a + count_terms(a, edge, step) * step
            yield request._replace(a=low)
            request = request._replace(b=max(a, low - step + 1))
        else:
            edge = max(_FIRST_STRETCH, 1 << a.bit_length())
            following = a + count_terms(a, min(edge, b or edge), step) * step
            yield request._replace(b=following - step + 1)
            request = request._replace(a=following)


def _cheapest(request: Request, bound: int, progress: Progress) -> Iterator[Iterable[int]]:
    assert request.b is not None
    settings, width = request.settings, count_terms(request.a, request.b, request.step)
    backend = backend_for(request, request.b)
    bound = min(bound, request.b)
    sieve = backend.smooth_sieve() if settings.method in (None, "classical") else None
    # Half of the memory is for the sieving primes, at less than a byte for each integer.
    threads = max(1, min(settings.threads, settings.max_memory // (2 * max(bound, 2**20))))
    room = settings.max_memory // threads // 2
    span = min(width, _LONGEST_SPAN, room // _TERM_BYTES)
    if bound > min(_SIEVED_BOUND, room, _BOUND_A_TERM * span):
        sieve = None
    if settings.method is None and "classical" in backend.methods:
        each = _SIEVING_SECONDS if sieve else _FACTORING_SECONDS
        if smooth_products.log_seconds(request, bound) < log(width) + log(each):
            return smooth_products.batches(request, bound, progress)
    if sieve is None:
        return _factored(request, bound)(progress)
    pool = ThreadPool(threads, 0, prepare=backend.prepare_thread)
    backend.prepare_thread()
    return _sieved(request, bound, sieve, pool, span, progress)


def _sieved(
    request: Request,
    bound: int,
    sieve: SmoothSieve,
    pool: ThreadPool,
    span: int,
    progress: Progress,
) -> Iterator[list[int]]:
    width = request.width or 0
    step = request.step if width > 1 else 1  # that of a single term may not fit the sieve

    def spans() -> Iterator[Task]:
        lo, size = 0, min(span, max(_FIRST_SPAN, bound))
        while lo < width:
            yield Task(lo, min(width, lo + size))
            lo, size = lo + size, min(span, _GROWTH * size)

    def find(lo: int, hi: int) -> list[int]:
        if request.descending:
            return sieve(request.a + (width - hi) * step, step, hi - lo, bound)[::-1]
        return sieve(request.a + lo * step, step, hi - lo, bound)

    tasks, at_once = spans(), 1  # the first value does not wait for a longer span
    while some := list(islice(tasks, at_once)):
        yield from pool.run(find, some)
        progress.finish(some[-1].hi - some[0].lo)
        at_once = pool.threads


def _factored(request: Request, bound: int) -> stream.Work[list[int]]:
    def read(piece: Factors) -> list[int]:
        # What a sieve to the bound leaves of a number is its last entry.
        lists = (primes for some in piece.lists() for primes in some)
        return [prod(primes) for primes in lists if not primes or primes[-1] <= bound]

    return stream.planned(request, Backend.sieve_factors, reversed_factors, read, True)


def _without_barren_end(request: Request, bound: int) -> Request:
    """End an endless request after its first term, if no later one can be smooth.

    The terms are g·m for the m in one invertible class modulo q. Smooth m lie in the group that the
    primes up to the bound generate. If there is such a prime, each class of it has endlessly many.
    """
    if request.b is not None:
        return request
    common = gcd(request.a, request.step)
    modulus = request.step // common
    residue = request.a // common % modulus

    def is_smooth(n: int) -> bool:
        return any(_factored(request.over(n, n + 1, 1), bound)(Progress()))

    primes = (p for p in smooth_products.primes_to(bound) if modulus % p)
    if is_smooth(common) and (first := next(primes, None)):
        # On the generalized Riemann hypothesis the primes to 3 ln² q generate every class.
        if bound >= min(residue, 3 * log(modulus) ** 2) or is_smooth(residue):
            return request
        if modulus > _DECIDED_MODULUS:
            raise ValueError(
                f"with step={shown(request.step)} an endless search may never find a number with "
                f"no prime factor above {shown(bound)}; give a finite b"
            )
        group = {1}
        for p in chain([first], primes):
            coset = list(group)
            while coset[0] * p % modulus not in group:
                group.update(coset := [element * p % modulus for element in coset])
        if residue in group:
            return request
    return request._replace(b=request.a + 1)
