"""Cuts a search into parts, each for the sieve of forms or for a listing of all primes."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ..._backends.contract.backend import METHOD_LIMITS, Backend
from ..._backends.contract.form_costs import MOST_TERMS, Layout
from ..._backends.contract.forms import FormBlock, first_above
from ..._backends.contract.primality import DETERMINISTIC_BELOW
from ..request.request import Request
from ..request.search import Search
from .block_sizes import BlockSizer
from .methods import backend_for, cheapest
from .planner import Planner
from .refusals import examine_search

# Finds come out of a block's rows in no order, so none is handed over before the last row is done.
_EAGER_SECONDS = 0.5
_FIRST_SECONDS, _GROWTH = 0.004, 12  # of a generator's first block, and from each to the next
_NEAR_FULL = 8  # a full block is taken once it is within this factor of that
_THREAD_SECONDS = 1e-3  # work that repays a thread
# A block whose tests are slow is halved unless that multiplies the cost of an n by more than this.
_HALVING_PRICE, _HALVING_PRICE_IF_TOO_LONG = 1.1, 2
# No listing is worth planning against a sieve that takes less than these, in all or for each n.
_BRIEF_SECONDS, _UNBEATEN_RATE = 0.003, 1e-10
_MATCHING_RATE = 6e-11  # seconds for each integer of a listing
_BYTES_A_DISTANCE = 16  # a listing holds the primes of a tuplet's span in a list and a set
_SPANS = 16  # the listings of two parts overlap by one span, so a part is at least so many long


class SievedPart(NamedTuple):
    """The n of ``[a, b)``, by the sieve for forms."""

    a: int
    b: int
    seconds: float  # with its threads
    backend: Backend
    block: FormBlock
    threads: int
    scratch: int
    # Each value of a find from here on must also be called prime by a block of its own. That is how
    # a named method, or a proof that the sieve's tests cannot give, has the last word.
    confirmed_from: int | None
    confirming: float  # the seconds that go on that


class ListedPart(NamedTuple):
    """The n of ``[a, b)``, by matching a pattern against the primes of the request."""

    a: int
    b: int
    seconds: float
    request: Request


Part = SievedPart | ListedPart


def alone(search: Search, value: int) -> Request:
    """The request for one value of a form."""
    return Request("primes", value, value + 1, search.settings)


class SearchPlanner:
    """The parts of ``self.search``, which is narrowed. Raises ValueError if it cannot be met."""

    def __init__(
        self,
        search: Search,
        longest: float = math.inf,
        widest: int | None = None,
        examines: bool = True,
    ) -> None:
        self.search = search = search.narrowed()
        self._longest, self._widest = longest, min(widest or MOST_TERMS, MOST_TERMS)
        self._sizer = BlockSizer(Request("primes", 1, 1, search.settings))  # shares out the memory
        self._first: Part | None = None
        if search.width != 0:
            # The top is where a limit is passed. A search with no end is judged by its start.
            last = search.a if search.b is None else search.b - 1
            cheapest(alone(search, self._top(last)), self._top(last), self._top(last) + 1)
            self._first = self._best_part(search.a)
            if examines:
                self._examine(self._first, last)

    def parts(self, ramp: bool) -> Iterator[Part]:
        """With ``ramp`` the first are small, so that a generator starts at once."""
        part = best = self._first
        allowance = _FIRST_SECONDS if ramp else math.inf
        while part and best:
            if isinstance(part, SievedPart) and part.seconds > _NEAR_FULL * allowance:
                part = self._sieved_within(part, allowance)
            yield part
            if part.b == self.search.b:
                return
            allowance *= _GROWTH
            part = self._like(best, part.b) or (best := self._best_part(part.b))

    def section_ends(self, seconds: float) -> Iterator[int]:
        """Cut the search into runs of parts that take about this long."""
        part = self._first
        while part:
            count = max(1, int(seconds / part.seconds))
            end = part.a + min((part.b - part.a) * count, self._reach(part.a))
            yield end
            part = None if end == self.search.b else self._best_part(end)

    def _like(self, best: Part, a: int) -> Part | None:
        """A part as wide as one that was best a little earlier, if all else is much the same."""
        width = best.b - best.a
        risen = self._top(a + width).bit_length() > self._top(best.b).bit_length()
        if risen or self._reach(best.a) < a - best.a + 2 * width:
            return None
        if isinstance(best, ListedPart):
            assert best.request.b is not None
            shift = a - best.a
            request = best.request._replace(a=best.request.a + shift, b=best.request.b + shift)
            return ListedPart(a, a + width, best.seconds, request)
        part, excess = self._sieved(a, width)
        return part if excess <= 1 else None

    def _examine(self, first: Part, last: int) -> None:
        search = self.search
        if search.settings.proof and search.b is None:  # judged by the wait for one value
            Planner(alone(search, self._top(last))._replace(b=None))
        if search.settings.proof and last >= first.b:
            start = max(first.b, last + 1 - (first.b - first.a))
            first = self._best_part(max(start, min(last, self._first_past(DETERMINISTIC_BELOW))))
        if isinstance(first, ListedPart):
            Planner(first.request)
            return
        width = first.b - first.a
        parts = math.inf if search.width is None else min(search.width, 10**300) / width
        request = alone(search, self._top(first.b - 1))
        confirming = 0.0 if search.width is None else first.confirming * parts
        examine_search(request, first.seconds * parts, confirming)

    def _top(self, n: int) -> int:
        return max(m * n + c for m, c in self.search.forms)

    def _first_past(self, limit: int) -> int:
        """The least n at which some value is not below the limit."""
        return min(first_above((form,), limit - 1) for form in self.search.forms)

    def _reach(self, a: int) -> int:
        """The most n that a part from ``a`` may hold. None straddles a change of rules."""
        backend = backend_for(alone(self.search, self._top(a)), self._top(a) + 1)
        limits = [backend.limit, METHOD_LIMITS[self.search.settings.method or "partial"]]
        limits.append(DETERMINISTIC_BELOW if self.search.settings.proof else None)
        ends = [self.search.b, *(self._first_past(limit) for limit in limits if limit)]
        return min([self._widest, *(end - a for end in ends if end is not None and end > a)])

    def _best_part(self, a: int) -> Part:
        sieved = self._best_sieved(a)
        if sieved.seconds > _BRIEF_SECONDS and _rate(sieved) * sieved.threads > _UNBEATEN_RATE:
            listed = self._listed(a)
            if listed and _rate(listed) < _rate(sieved):
                return listed
        return sieved

    def _best_sieved(self, a: int) -> SievedPart:
        reach = self._reach(a)
        part, excess = self._sieved(a, reach)
        while excess > 1 and part.b - a > 1:
            part, excess = self._sieved(a, max(1, int((part.b - a) / max(1.25, min(excess, 256)))))
        if part.b - a < reach < 2 * (part.b - a):  # two equal parts, with no short one at the end
            part, _ = self._sieved(a, (reach + 1) // 2)
        best_rate = _rate(part)
        while part.seconds > _EAGER_SECONDS and part.b - a > 1:
            half, _ = self._sieved(a, (part.b - a + 1) // 2)
            too_long = part.seconds > self._longest
            price = _HALVING_PRICE_IF_TOO_LONG if too_long else _HALVING_PRICE
            if _rate(half) > best_rate * price:
                break
            part = half
        return part

    def _sieved_within(self, part: SievedPart, seconds: float) -> SievedPart:
        seconds = max(seconds, 2 * self._sieved(part.a, 1)[0].seconds)
        while part.seconds > seconds and part.b - part.a > 1:
            width = int((part.b - part.a) * min(0.5, seconds / part.seconds))
            part, _ = self._sieved(part.a, max(1, width))
        return part

    def _sieved(self, a: int, width: int) -> tuple[SievedPart, float]:
        """A part, and the factor by which it passes the limits of time and memory."""
        settings, top = self.search.settings, self._top(a + width - 1)
        backend, offer = cheapest(alone(self.search, top), top, top + 1)
        block = FormBlock(self.search.forms, a, a + width, proof=settings.proof)
        layout = self._layout(backend, block)
        confirmed_from = None
        if settings.method == "helfgott" or (
            settings.method == "classical" and layout.bound < block.root
        ):
            confirmed_from = 2
        elif settings.proof and top >= (backend.proves_below or 0):
            confirmed_from = backend.proves_below
        confirming = layout.finds * len(block.forms) * offer.seconds if confirmed_from else 0.0
        threads = min(self._sizer.threads, layout.rows, int(layout.eager / _THREAD_SECONDS))
        threads = max(1, threads) if backend.threaded else 1
        part = SievedPart(
            a,
            a + width,
            layout.eager / threads + layout.seconds - layout.eager + confirming,
            backend,
            block._replace(bound=layout.bound),
            threads,
            self._sizer.scratch,
            confirmed_from,
            confirming,
        )
        return part, max(layout.eager / threads / _EAGER_SECONDS, layout.memory / self._sizer.room)

    def _layout(self, backend: Backend, block: FormBlock) -> Layout:
        sieve, scratch = backend.form_sieve(), self._sizer.scratch
        if self.search.settings.method == "classical" and block.root <= sieve.rates.highest_bound:
            table_bytes = sieve.layout(block._replace(a=block.b - 1), block.root).memory
            if table_bytes < self._sizer.room / 2:
                return sieve.layout(block, block.root, scratch)
        return sieve.layout(block, None, scratch)

    def _listed(self, a: int) -> ListedPart | None:
        forms, settings = self.search.forms, self.search.settings
        low, span = a + forms[0][1], forms[-1][1] - forms[0][1]
        if forms[-1][0] != 1 or span * _BYTES_A_DISTANCE > settings.max_memory:
            return None
        reach = self._reach(a)
        sizer = BlockSizer(Request("primes", low, low + reach + span, settings), self._longest)
        assert sizer.first
        step = sizer.first
        blocks = max(1, step.threads * int(_EAGER_SECONDS / step.seconds))
        width = max(step.width * blocks - span, _SPANS * span, 1)
        width = -(-reach // -(-reach // width))
        rate = step.rate / step.threads + _MATCHING_RATE
        request = Request("primes", low, low + width + span, settings)
        return ListedPart(a, a + width, rate * (width + span), request)


def _rate(part: Part) -> float:
    return part.seconds / (part.b - part.a)
