"""The base of backends whose working the planner does not know."""

from collections.abc import Callable

from .contract.backend import Backend
from .contract.block import Block, Kind, Method
from .contract.costs import Rates
from .contract.forms import FormBlock, FormSieve
from .contract.progressions import TermByTerm
from .contract.thread_pool import ThreadPool
from .gmpy2.forms import Gmpy2FormSieve

# A guess that only sets the size of blocks: wide enough to repay a costly call.
_PRIMES = Rates(call=2e7, integer=500, prime=0, strike=0, hit=0, arc=0, finish=lambda *_: 0)
_OTHERS = _PRIMES._replace(integer=50_000)
_WIDEST_THINNED = 32  # with a larger step than about this, it is asked for each term alone


class _CallByCall(TermByTerm):
    def seconds(self, block: Block) -> float:
        return self._backend.seconds(
            block._replace(a=1, b=1 + _WIDEST_THINNED * block.width, step=1, sparse=False)
        )


class _AskingFormSieve(Gmpy2FormSieve):
    """Sieves in Python, and asks the backend about each value that is left."""

    rates = Gmpy2FormSieve.rates._replace(
        screen=lambda _: 1e5, test=lambda *_: 0, always_tests=True
    )

    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def _is_prime(self, block: FormBlock, pool: ThreadPool) -> Callable[[int], bool]:
        def ask(n: int) -> bool:
            one = Block("primes", n, n + 1, "partial", 0)
            return any(piece.count() for piece in self._backend._sieve_primes(one, pool))

        return ask


class BlackBoxBackend(Backend):
    methods = ("partial",)

    def progressions(self, method: Method) -> TermByTerm:
        return _CallByCall(self)

    def form_sieve(self) -> FormSieve:
        return _AskingFormSieve(self)

    def rates(self, kind: Kind, method: Method) -> Rates:
        return _PRIMES if kind == "primes" else _OTHERS

    def block(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> Block:
        return Block(kind, a, b, method, 0, proof)

    def memory(self, block: Block) -> int:
        return (block.b - block.a) * (16 if block.kind == "primes" else 700)
