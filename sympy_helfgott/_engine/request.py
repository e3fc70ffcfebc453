"""A checked call, and the refusals that can be made before any work."""

from collections.abc import Mapping
from typing import NamedTuple

from .._backends import primality, registry
from .._backends.base import METHOD_LIMITS, Backend
from .._backends.block import Kind, Method, SympyOptions
from .bounds import open_interval
from .options import Settings, check


class Request(NamedTuple):
    """Values of one kind for ``[a, b)``, where ``a >= 1``. No ``b`` means no end."""

    kind: Kind
    a: int
    b: int | None
    settings: Settings
    limit: int | None = None  # only the primes up to here are wanted in a factorization
    sympy_options: SympyOptions = SympyOptions()

    @property
    def width(self) -> int | None:
        return None if self.b is None else max(0, self.b - self.a)

    def backend_for(self, b: int) -> Backend:
        """The backend of a block that ends at ``b``."""
        name = self.settings.backend
        if name is None:
            native = registry.attempt("native")
            usable = isinstance(native, Backend) and b <= (native.limit or b)
            name = "native" if usable else "gmpy2"
        backend = registry.load(name)
        backend.check_kind(self.kind)
        if b > (backend.limit or b):
            raise ValueError(
                f"backend {name!r} works up to b = {_power(backend.limit)}; "
                "beyond that use backend='gmpy2', or name none"
            )
        return backend

    def methods_for(self, backend: Backend, b: int) -> list[Method]:
        """The methods that a block ending at ``b`` may use."""
        named, methods = self.settings.method, backend.methods_at(b)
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
        if self.settings.proof and backend.proves_below is None:
            raise ValueError(
                f"proof=True cannot vouch for the third-party backend {backend.name!r}; "
                "use backend='native' or 'gmpy2', or proof=False"
            )
        if self.tests_cannot_prove(b):
            methods = [method for method in methods if method != "partial"]
            if not methods:
                sieves = b <= (METHOD_LIMITS["helfgott"] or b)
                raise no_proof("use method='helfgott' on a built-in sieve" if sieves else None)
        return methods

    def tests_cannot_prove(self, b: int) -> bool:
        return (
            self.settings.proof
            and b > primality.DETERMINISTIC_BELOW
            and not primality.flint_available()
        )


def request_for(kind: Kind, a: object, b: object, options: Mapping[str, object]) -> Request:
    """The request of a generator, in which a start below 1 counts as 1."""
    start, end = open_interval(a, b)
    start = max(start, 1)
    return Request(kind, start, None if end is None else max(start, end), check(options))


def no_proof(by_sieving: str | None) -> ValueError:
    ways = ["install python-flint (the 'flint' extra)", by_sieving, "pass proof=False"]
    return ValueError(
        f"proof=True: no known set of bases proves a prime above {primality.DETERMINISTIC_BELOW}; "
        + ", or ".join(filter(None, ways))
    )


def _power(limit: int | None) -> str:
    assert limit is not None
    return f"2^{limit.bit_length() - 1} (about {limit:.1e})"
