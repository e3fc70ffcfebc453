"""What a block of forms costs, and the wheel and the bound that make it cheapest."""

from collections.abc import Callable
from functools import lru_cache
from math import exp, log, prod
from typing import NamedTuple

Forms = tuple[tuple[int, int], ...]  # each (m, c) stands for m·n + c, with m >= 1
Shape = tuple[tuple[int, int], ...]  # primes for a wheel, and how many residues each allows

MOST_TERMS = 2**56
_LARGEST_WHEEL = 2**48
_WHEEL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61)
_SHORTEST_ROW = 64
_SETUP_SECONDS = 0.2  # the roots of all sieving primes are found in one call
_HIGHEST_STAMP, _SCRATCH_A_STAMP = 2**12, 512  # so the patterns take about half of the scratch
_E_TO_GAMMA = 1.781
_NANOSECOND = 1e-9


class FormRates(NamedTuple):
    """Nanoseconds on one thread, and the limits of a sieve."""

    call: float
    prime: float  # to list a sieving prime, and invert a slope
    root: float  # for each prime, form and 64 bits of its value
    row: float
    visit: float  # for each row, prime and form
    term: float  # for each term of a row
    stamp: float  # for each term and stamped prime; 0 if there are no stamps
    strike: float
    screen: Callable[[int], float]  # from the bits: to refute a composite
    test: Callable[[int, bool], float]  # from the bits and `proof`: to accept a prime
    eager_bits: tuple[int, int]  # up to which the sieve itself screens, and tests
    highest_bound: int
    longest_row: int
    row_seconds: float  # no row should take longer, as Ctrl-C waits for it
    terms_a_byte: int
    root_bytes: int
    candidate_bytes: int
    always_tests: bool = False  # even after a sieve to the square root


class Layout(NamedTuple):
    """How to sieve a block, and what that takes on one thread."""

    wheel: tuple[int, ...]
    stamped: int
    bound: int
    rows: int
    eager: float  # seconds before the first find can be read
    seconds: float
    memory: int
    finds: float


@lru_cache(maxsize=64)
def shape_of(forms: Forms, step: int, start: int) -> Shape:
    """For the terms start + step·t.

    A prime that allows every residue only shortens the rows, so it comes last, unless it is 2.
    """
    counts = ((p, len(allowed_residues(forms, start, step, p))) for p in _WHEEL_PRIMES)
    return tuple(sorted(counts, key=lambda pair: pair[0] == pair[1] > 2))


def allowed_residues(forms: Forms, start: int, step: int, p: int) -> list[int]:
    """The t below the prime p at which it divides no form's value at start + step·t."""
    struck = set()
    for slope, first in {(m * step % p, (m * start + c) % p) for m, c in forms}:
        if slope:
            struck.add(-first * pow(slope, -1, p) % p)
        elif not first:
            return []
    return [t for t in range(p) if t not in struck]


@lru_cache(maxsize=16)
def cheapest_layout(
    rates: FormRates,
    shape: Shape,
    width: int,
    bits: tuple[int, ...],
    proof: bool,
    root: int,
    bound: int | None,
    scratch: int,
) -> Layout:
    """``bits`` are those of each form's last value, and ``root`` is the root of the greatest."""
    model = _Model(rates, shape, width, sorted(bits), proof, root, scratch)
    longest = min(rates.longest_row, scratch * rates.terms_a_byte)
    highest = min(root, model.highest_bound) if bound is None else bound
    layouts: list[Layout] = []
    wheel = 1
    spokes = tuple(pair for pair in shape if pair[0] <= highest)
    for size, (p, _) in enumerate(spokes, 1):
        wheel *= p
        if wheel > _LARGEST_WHEEL or (layouts and width < wheel * _SHORTEST_ROW):
            break
        if width <= wheel * longest or size == len(spokes):
            used = spokes[:size]
            best = bound or max(model.best_bound(used, highest), max(used)[0])
            layouts.append(model.layout(used, best))
            if best < highest == root:
                layouts.append(model.layout(used, root))
    return min(layouts, key=model.price) if layouts else model.layout((), 1)


def _prime_count(x: float) -> float:
    return x / max(1.0, log(x) - 1.05)


class _Model:
    def __init__(
        self,
        rates: FormRates,
        shape: Shape,
        width: int,
        bits: list[int],
        proof: bool,
        root: int,
        scratch: int,
    ) -> None:
        self.rates, self.shape, self.width, self.root = rates, shape, width, root
        self.bits, self.forms = bits, len(bits)
        self.screens = [rates.screen(size) for size in bits]
        self.tests = sum(rates.test(size, proof) for size in bits)
        self.setup = rates.prime + rates.root * sum(size // 64 + 1 for size in bits)
        primes = max(64, _SETUP_SECONDS / _NANOSECOND / self.setup)
        self.highest_bound = min(rates.highest_bound, int(primes * (log(primes) + 2)))
        cheaper_below = int(self.forms * rates.strike / rates.stamp) if rates.stamp else 0
        self.stamped = min(cheaper_below, _HIGHEST_STAMP, scratch // _SCRATCH_A_STAMP)
        self.small_share = prod(count / p for p, count in shape)

    def share(self, bound: float) -> float:
        """Of the terms, how many a sieve to the bound leaves (Mertens)."""
        if bound < _WHEEL_PRIMES[-1]:
            return prod(count / p for p, count in self.shape if p <= bound)
        return self.small_share * float((log(_WHEEL_PRIMES[-1] + 6) / log(bound + 6)) ** self.forms)

    def rows(self, spokes: Shape) -> tuple[int, float]:
        """The rows of a wheel, and the terms in all of them."""
        rows = prod(count for _, count in spokes)
        return rows, self.width * (rows / prod(p for p, _ in spokes))

    def best_bound(self, spokes: Shape, highest: int) -> int:
        """Where one more prime costs what it saves in tests."""
        rates, (rows, terms) = self.rates, self.rows(spokes)
        fixed = self.setup + rows * self.forms * rates.visit
        low, high = log(2), log(highest)
        for _ in range(7):
            p = exp((low + high) / 2)
            hits = terms * min(rates.strike * self.forms / p, rates.stamp or 1e9)
            if self.width * self.share(p) * self.forms / p * self.screens[0] > fixed + hits:
                low = log(p)
            else:
                high = log(p)
        return min(highest, int(exp(high)))

    def layout(self, spokes: Shape, bound: int) -> Layout:
        rates, forms, (rows, terms) = self.rates, self.forms, self.rows(spokes)
        wheel = tuple(p for p, _ in spokes)
        stamped = min(self.stamped, bound)
        struck_from = max(stamped, 2, *wheel)
        primes, stamps = _prime_count(bound), max(0.0, _prime_count(struck_from) - len(wheel))
        eager = rates.call + primes * self.setup + terms * (rates.term + rates.stamp * stamps)
        eager += rows * (rates.row + rates.visit * (stamps + forms * max(0.0, primes - stamps)))
        eager += terms * forms * rates.strike * max(0.0, log(log(bound + 1) / log(struck_from)))

        left = held = self.width * self.share(bound)
        lazy, doubtful = 0.0, bound < self.root or rates.always_tests
        for bits, screen in zip(self.bits, self.screens, strict=True):
            time = left * screen * doubtful
            left *= min(1.0, _E_TO_GAMMA * log(bound + 1) / (bits * log(2)))
            if bits <= rates.eager_bits[0]:
                eager, held = eager + time, left
            else:
                lazy += time
        time = left * self.tests * doubtful
        if self.bits[-1] <= rates.eager_bits[1]:
            eager += time
        else:
            lazy += time
        memory = primes * (forms + 2) * rates.root_bytes + held * rates.candidate_bytes
        seconds = (eager + lazy) * _NANOSECOND
        return Layout(wheel, stamped, bound, rows, eager * _NANOSECOND, seconds, int(memory), left)

    def price(self, layout: Layout) -> float:
        """The time, with a surcharge on rows that keep Ctrl-C and the other threads waiting."""
        in_rows = layout.eager - _prime_count(layout.bound) * self.setup * _NANOSECOND
        return layout.seconds * max(1.0, in_rows / max(1, layout.rows) / self.rates.row_seconds)
