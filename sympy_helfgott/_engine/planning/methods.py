"""Picks the backend and the method of one block, or says why none can do it."""

from math import isqrt, log

from ..._backends import registry
from ..._backends.contract import primality
from ..._backends.contract.backend import METHOD_LIMITS, Backend, Offer
from ..._backends.contract.block import Block, Method
from ..._backends.contract.costs import HIGHEST_BOUND
from ..request.request import Request

WIDEST = 2**40  # the kernel's offsets must be exact in doubles, with room for products
_COMPARING_TIME = 2e4  # nanoseconds to price one more method
_THINNING_SECONDS = {"primes": 2e-9, "factors": 1e-7}  # to read an integer that is then left out


def cheapest(request: Request, a: int, b: int) -> tuple[Backend, Offer]:
    """The backend of the block ``[a, b)``, and the cheapest of its offers."""
    backend, proof = backend_for(request, b), request.settings.proof
    if request.step == 1 or b == a + 1:
        return backend, _dense_offer(request, backend, a, b)
    blocks = [
        backend.sparse_way(request.kind, method).block(
            request.kind, a, b, request.step, method, proof
        )
        for method in methods_for(request, backend, b)
    ]
    if limited := _limited(request, backend, a, b):
        blocks.append(limited._replace(step=request.step, sparse=True))
    offers = []
    for block in blocks:
        way, block = (
            backend.sparse_way(block.kind, block.method),
            block._replace(sympy_options=request.sympy_options),
        )
        offers.append(Offer(block, way.seconds(block), way.memory(block)))
    if b - a <= WIDEST:
        block, seconds, memory = _dense_offer(request, backend, a, b)
        seconds += (b - a) * _THINNING_SECONDS.get(request.kind, 0)
        offers.append(Offer(block._replace(step=request.step), seconds, memory))
    return backend, min(offers, key=lambda offer: offer.seconds)


def _limited(request: Request, backend: Backend, a: int, b: int) -> Block | None:
    """The block that stops at the request's limit, if the backend can."""
    limit = request.limit
    if limit is not None and limit <= HIGHEST_BOUND and "classical" in backend.methods:
        return Block(request.kind, a, b, "classical", min(limit, isqrt(b - 1)))
    return None


def _dense_offer(request: Request, backend: Backend, a: int, b: int) -> Offer:
    proof, methods = request.settings.proof, methods_for(request, backend, b)
    if len(methods) > 1 and "classical" in methods and _has_few_primes(request, backend, b):
        methods = ["classical"]
    blocks = [backend.block(request.kind, a, b, method, proof) for method in methods]
    if limited := _limited(request, backend, a, b):
        blocks.append(limited)
    if (
        request.min_gap > 1
        and backend.skips_ahead
        and "partial" in methods_for(request, backend, b)
    ):
        blocks.append(backend.skipping_block(a, b, min(request.min_gap, WIDEST), proof))
    block = min(blocks, key=backend.seconds)
    return backend.offer(block._replace(sympy_options=request.sympy_options))


def _has_few_primes(request: Request, backend: Backend, b: int) -> bool:
    """Whether the other methods could spare less time on sieving primes than it takes to ask."""
    root = isqrt(b) + 2
    return root < _COMPARING_TIME * log(root) / backend.rates(request.kind, "classical").prime


def backend_for(request: Request, b: int) -> Backend:
    """The backend of a block that ends at ``b``."""
    name = request.settings.backend
    backend = registry.fastest() if name is None else registry.load(name)
    backend.check_kind(request.kind)
    return backend.at(b)


def methods_for(request: Request, backend: Backend, b: int) -> list[Method]:
    """The methods that a block ending at ``b`` may use."""
    named, methods = request.settings.method, backend.methods_at(b)
    if named is not None:
        if named not in backend.methods:
            raise ValueError(
                f"backend {backend.name!r} has no method {named!r}; "
                "leave the method out, or use backend='native' or 'gmpy2'"
            )
        if named not in methods:
            raise ValueError(
                f"method {named!r} works up to b = {_power(METHOD_LIMITS[named])}; "
                f"here use method={' or '.join(map(repr, [*methods, 'auto']))}"
            )
        methods = [named]
    if request.settings.proof and backend.proves_below is None:
        raise ValueError(
            f"proof=True cannot vouch for the third-party backend {backend.name!r}; "
            "use backend='native' or 'gmpy2', or proof=False"
        )
    if tests_cannot_prove(request, b):
        methods = [method for method in methods if method != "partial"]
        if not methods:
            sieves = b <= (METHOD_LIMITS["helfgott"] or b)
            raise no_proof("use method='helfgott' on a built-in sieve" if sieves else None)
    return methods


def tests_cannot_prove(request: Request, b: int) -> bool:
    return (
        request.settings.proof
        and b > primality.DETERMINISTIC_BELOW
        and not primality.flint_available()
    )


def no_proof(by_sieving: str | None) -> ValueError:
    ways = ["install python-flint 0.9 or later (the 'flint' extra)", by_sieving, "pass proof=False"]
    return ValueError(
        f"proof=True: no known set of bases proves a prime above {primality.DETERMINISTIC_BELOW}; "
        + ", or ".join(filter(None, ways))
    )


def _power(limit: int | None) -> str:
    assert limit is not None
    return f"2^{limit.bit_length() - 1} (about {limit:.1e})"
