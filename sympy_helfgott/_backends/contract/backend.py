"""What the engine asks of a backend."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import ClassVar, NamedTuple, TypeVar

from . import primality, slices
from .block import Block, Kind, Method
from .costs import Rates
from .counting import Counter
from .factorer import Factorer
from .forms import FormSieve
from .gaps import Gaps, gaps_of, joined, skipping
from .lookups import Lookups
from .pieces import LIOUVILLE, MOBIUS, Factors, Primes, Signs, each_dict
from .prime_progressions import PrimeProgressions
from .progressions import TermByTerm
from .single import SingleNumbers
from .thread_pool import ThreadPool, one_thread

T = TypeVar("T")
# From a, step, count and bound: the terms a + i·step, for i < count, with no larger prime factor.
SmoothSieve = Callable[[int, int, int, int], list[int]]

METHODS: tuple[Method, ...] = ("classical", "helfgott", "partial")

# The greatest b of each method. The classical sieve would spend about an hour on one block there
# just to list its primes. The other bound is that of the kernel's arithmetic.
METHOD_LIMITS: dict[Method, int | None] = {"classical": 2**84, "helfgott": 2**120, "partial": None}


class Offer(NamedTuple):
    """A block that a backend can do, and what it would cost."""

    block: Block
    seconds: float  # on one thread
    memory: int  # bytes, besides each thread's scratch


def _dense(
    sieve: Callable[[Block, ThreadPool], Iterator[T]],
    thinned: Callable[[Iterator[T], Block], Iterator[T]],
    block: Block,
    pool: ThreadPool,
) -> Iterator[T]:
    if block.step == 1:
        return sieve(block, pool)
    return thinned(sieve(block._replace(step=1), pool), block)


class Backend(ABC):
    """Turns one block into pieces that cover it in order.

    A ``sieve_`` method does the work on the whole block when it is called, and may leave the rest
    until a piece is asked for.
    """

    name: str
    description: str
    limit: ClassVar[int | None] = None  # the greatest b, past which `at` gives its other part
    methods: ClassVar[tuple[Method, ...]] = METHODS
    threaded: ClassVar[bool] = False
    skips_ahead: ClassVar[bool] = False  # whether a block's min_gap saves it time
    # With `proof`, its own tests prove the primes below this. None if it offers no proof at all.
    proves_below: ClassVar[int | None] = primality.DETERMINISTIC_BELOW

    def at(self, b: int) -> "Backend":
        """The part of it that does the blocks which end at ``b``."""
        return self

    def check_kind(self, kind: Kind) -> None:  # noqa: B027
        """Raise ValueError if it cannot give values of this kind."""

    def prepare_thread(self) -> None:  # noqa: B027
        """Allocate what this thread needs in order to fail cleanly, or raise MemoryError."""

    def lookups(self) -> Lookups | None:
        """Its way to serve a program that asks about one number after another, if it has one."""
        return None

    def single(self) -> SingleNumbers | None:
        """Its way to answer about a number or a few with no planning, if it has one."""
        return None

    def factorer(self) -> Factorer | None:
        """Its way to factor many unrelated numbers with no planning, if it has one."""
        return None

    def progressions(self, method: Method) -> TermByTerm:
        """Its way to do a sparse block by this method."""
        return TermByTerm(self)

    def sparse_way(self, kind: Kind, method: Method) -> TermByTerm:
        by_forms = kind == "primes" and method == "partial"
        return PrimeProgressions(self) if by_forms else self.progressions(method)

    @abstractmethod
    def form_sieve(self) -> FormSieve:
        """Its sieve for linear forms."""

    def counter(self) -> Counter | None:
        """Its way to find π(x), M(x) and L(x) without sieving up to x, if it has one."""
        return None

    def primepi(self, x: int) -> int:
        """The number of primes up to ``x``, on one thread and with no planning."""
        counter = self.counter()
        if counter is None:
            raise ValueError(f"backend {self.name!r} counts primes only by sieving")
        if x >= counter.limit:
            raise ValueError(
                f"backend {self.name!r} counts the primes up to x only below "
                f"2^{counter.limit.bit_length() - 1}"
            )
        return counter.primepi(x) if x > 1 else 0

    def smooth_sieve(self) -> SmoothSieve | None:
        """Its way to find smooth numbers without factoring, if it has one."""
        return None

    def gaps(self, block: Block, pool: ThreadPool) -> Gaps | None:
        pieces = self.sieve_primes(block, pool)
        return joined(gaps_of(piece.between(piece.a, piece.b)) for piece in pieces)

    @abstractmethod
    def rates(self, kind: Kind, method: Method) -> Rates: ...

    @abstractmethod
    def memory(self, block: Block) -> int:
        """The bytes that the block needs, besides each thread's scratch."""

    @abstractmethod
    def _sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]: ...

    @abstractmethod
    def _sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]: ...

    @abstractmethod
    def _sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]: ...

    def sieve_primes(self, block: Block, pool: ThreadPool) -> Iterator[Primes]:
        if block.sparse:
            pieces = self.sparse_way("primes", block.method).primes(block, pool)
        else:
            pieces = _dense(self._sieve_primes, slices.thinned_primes, block, pool)
        return self._proven(block, pieces, lambda piece: piece.between(piece.a, piece.b))

    def sieve_factors(self, block: Block, pool: ThreadPool) -> Iterator[Factors]:
        if block.sparse:
            pieces = self.progressions(block.method).factors(block, pool)
        else:
            pieces = _dense(self._sieve_factors, slices.thinned_factors, block, pool)
        return self._proven(block, pieces, lambda one: [p for f in each_dict([one]) for p in f])

    def sieve_signs(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        if self._owes_proof(block):
            return self._signs_from_factors(block, pool)
        if block.sparse:
            return self.progressions(block.method).signs(block, pool)
        return _dense(self._sieve_signs, slices.thinned_signs, block, pool)

    def _signs_from_factors(self, block: Block, pool: ThreadPool) -> Iterator[Signs]:
        pieces = self.sieve_factors(block._replace(kind="factors"), pool)
        function = LIOUVILLE if block.kind == "liouville" else MOBIUS
        return (Signs(piece.a, piece.column(function).tobytes()) for piece in pieces)

    def _owes_proof(self, block: Block) -> bool:
        return block.proof and block.method == "partial" and block.b > (self.proves_below or 0)

    def _proven(
        self, block: Block, pieces: Iterator[T], claimed: Callable[[T], list[int]]
    ) -> Iterator[T]:
        """The pieces, once every prime that they only take for probable has been proven."""

        def prove(piece: T) -> T:
            for p in claimed(piece):
                if p >= primality.DETERMINISTIC_BELOW:
                    primality.confirm(p)
                elif p >= (self.proves_below or 0) and not primality.is_prime(p, proof=True):
                    raise ArithmeticError(f"backend {self.name!r} took {p} for a prime")
            return piece

        return map(prove, pieces) if self._owes_proof(block) else pieces

    def block(self, kind: Kind, a: int, b: int, method: Method, proof: bool) -> Block:
        bound = self.rates(kind, method).best_bound(kind, a, b, method, proof)
        return Block(kind, a, b, method, bound, proof)

    def skipping_block(self, a: int, b: int, min_gap: int, proof: bool) -> Block:
        """A block of primes in which only the gaps of at least this length matter."""
        block = Block("primes", a, b, "partial", 0, proof, min_gap=min_gap)
        rates = skipping(self.rates("primes", "partial"), block)
        return block._replace(bound=rates.best_bound("primes", a, b, "partial", proof))

    def seconds(self, block: Block) -> float:
        return skipping(self.rates(block.kind, block.method), block).seconds(block)

    def offer(self, block: Block) -> Offer:
        return Offer(block, self.seconds(block), self.memory(block))

    def narrowest(self, block: Block) -> int:
        """The least width at which blocks of this kind cost what `seconds` says."""
        if block.sparse:
            return self.sparse_way(block.kind, block.method).narrowest
        return self.rates(block.kind, block.method).narrowest // block.step

    def cheapest_block(self, kind: Kind, a: int, b: int) -> Block:
        """For a caller that has no options, and knows that the block fits in memory."""
        blocks = [self.block(kind, a, b, method, False) for method in self.methods_at(b)]
        return min(blocks, key=self.seconds)

    def methods_at(self, b: int) -> list[Method]:
        return [method for method in self.methods if b <= (METHOD_LIMITS[method] or b)]

    # The three methods that a third party's backend has, each on one block.

    def primes(self, a: int, b: int) -> list[int]:
        pieces = self.at(b).sieve_primes(*self.at(b)._alone("primes", a, b))
        return [p for piece in pieces for p in piece.between(piece.a, piece.b)]

    def factors(self, a: int, b: int) -> list[dict[int, int]]:
        return list(each_dict(self.at(b).sieve_factors(*self.at(b)._alone("factors", a, b))))

    def mobius(self, a: int, b: int) -> list[int]:
        pieces = self.at(b).sieve_signs(*self.at(b)._alone("mobius", a, b))
        return [value for piece in pieces for value in piece.values]

    def _alone(self, kind: Kind, a: int, b: int) -> tuple[Block, ThreadPool]:
        return self.cheapest_block(kind, a, b), one_thread()
