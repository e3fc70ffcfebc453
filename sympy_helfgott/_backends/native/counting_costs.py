"""What the kernel's counts cost, in bytes and in nanoseconds on one thread.

y is the bound of `counting/prime_count.cpp`, and u that of `counting/sign_sum.cpp`.
"""

from math import isqrt, log, sqrt

from ..contract.block import Kind
from ..contract.counting import Count

LEAST_Y = 13
TABLE_RATE = 5.0  # for each integer up to y, or each multiplier
TABLE_BYTES = 7  # the same, while its span is being tabulated

_CALL = 1e5
_USABLE_SHARE = 0.9  # the rest is left for what the allocator wastes

_ROUGH_RATE, _PRIME_RATE, _SIGN_RATE = 0.4, 0.2, 1.3  # for each integer sieved
_HARD_LEAF, _EASY_LEAF, _SIGN_TERM = 8.0, 2.5, 1.2
_ALL_LEAVES = 70.0  # times x^(2/3) / ln² x
_IDLE_ROW, _BUSY_ROW = 2.0, 25.0  # for each span

_ROWS = 480 / 2310  # at most this share of the multipliers has a row
_ROW_BYTES = 20
_PRIME_SPAN_BYTES, _SIGN_SPAN_BYTES = 0.09, 8  # for each integer of a span
_PRIME_SPANS, _SIGN_SPANS = range(2**17, 2**24), range(2**12, 2**21)
_ROUGH_SIEVE_BYTES = 52 * 2**10
_BATCH_BYTES = 24 * 2**10


def least_y(x: int) -> int:
    """The floor of the cube root. Below 2^64, a double's is off by less than 1/2."""
    root: int = round(x ** (1 / 3))
    return max(LEAST_Y, root - (root**3 > x))


def best_y(x: int) -> int:
    """Measured: the best y is 7 times the cube root at 10^11, and 22 times at 10^15."""
    return max(LEAST_Y, min(int(0.25 * x**0.463), isqrt(x)))


def best_u(x: int) -> int:
    return max(isqrt(x), int(0.4 * x ** (2 / 3)))


def price_primes(x: int, y: int, threads: int, max_memory: int) -> Count:
    top = x // y + 1
    # A factor and a bit for each number on the wheel, the primes, and their easy leaves.
    shared = 0.62 * y + 4 * _primes_up_to(y) + 24 * _primes_up_to(x ** (1 / 3))
    # The totals of a few spans, or the primes that sieve one.
    own = _BATCH_BYTES + max(
        _ROUGH_SIEVE_BYTES + 48 * _primes_up_to(x**0.25), 24 * _primes_up_to(sqrt(top))
    )
    room = (max_memory * _USABLE_SHARE - shared) / threads - own
    # A span should be long enough to repay its sieving primes.
    wanted = min(max(_PRIME_SPANS.stop, 256 * isqrt(top)), max(top, 100 * y))
    span = max(_PRIME_SPANS.start, min(wanted, int(room / _PRIME_SPAN_BYTES)))
    time = _ALL_LEAVES * x ** (2 / 3) / log(x + 3) ** 2 + TABLE_RATE * y
    time += top * (_ROUGH_RATE + _PRIME_RATE + 30 * _primes_up_to(sqrt(top)) / span)
    memory = shared + threads * (own + span * _PRIME_SPAN_BYTES)
    return _count("primes", x, y, threads, span, time, memory)


def price_signs(kind: Kind, x: int, u: int, threads: int, max_memory: int) -> Count:
    multipliers = x // (u + 1)
    shared = _ROW_BYTES * _ROWS * multipliers
    own = _BATCH_BYTES + isqrt(u) / 30
    room = (max_memory * _USABLE_SHARE - shared) / threads - own
    # A span should be long enough to repay a look at every row.
    wanted = min(max(_SIGN_SPANS.stop, 2 * multipliers), u)
    span = max(_SIGN_SPANS.start, min(wanted, int(room / _SIGN_SPAN_BYTES)))
    terms = (0.29 if kind == "mobius" else 0.37) * sqrt(x * multipliers)
    each_span = 2e4 + _IDLE_ROW * _ROWS * multipliers + 60 * _primes_up_to(sqrt(u))
    time = _SIGN_TERM * terms + u * (_SIGN_RATE + each_span / span)
    memory = shared + threads * (own + span * _SIGN_SPAN_BYTES)
    return _count(kind, x, u, threads, span, time, memory)


def _count(
    kind: Kind, x: int, bound: int, threads: int, span: int, time: float, memory: float
) -> Count:
    seconds = (_CALL + time / threads) * 1e-9
    return Count(kind, x, bound, threads, span, seconds, int(memory / _USABLE_SHARE))


def table_span(count: Count) -> int:
    """The most integers to tabulate at once, in the memory of a span."""
    each = _PRIME_SPAN_BYTES if count.kind == "primes" else _SIGN_SPAN_BYTES
    return min(2**18, int(count.span * each / TABLE_BYTES))


def hard_rate(x: int, y: int, n: float) -> float:
    """The time of `hard_leaves` for each integer near n. So are the next two for their stages."""
    leaves = _leaves(x, n, max(LEAST_Y, x / (n * y)), sqrt(min(max(n, y), x / n)))
    return _ROUGH_RATE + _HARD_LEAF * leaves


def easy_rate(x: int, y: int, n: float) -> float:
    leaves = _leaves(x, n, max(2, sqrt(n), x / (n * min(n, y))), sqrt(x / n))
    return _PRIME_RATE * (1 + 3 * x / n**2 * (n * n > x)) + _EASY_LEAF * leaves


def sign_rate(x: int, u: int, n: float) -> float:
    by_value = min(x / u, x / (2 * n) ** 2)  # the rows whose turn is above n
    return _SIGN_RATE + _SIGN_TERM * _ROWS * by_value * (1 + 1.6 * log(x / u / by_value))


def sign_task(x: int, u: int) -> float:
    """The time that a low span takes, however short it is."""
    return _BUSY_ROW * _ROWS * x / u


def _leaves(x: int, n: float, least: float, most: float) -> float:
    """About how many p·m give the quotient n, for primes p between these two."""
    if most <= least:
        return 0.0
    return x / n**2 * log(log(most) / log(least)) / log(x / n / least + 3)


def _primes_up_to(n: float) -> float:
    """An upper bound (Rosser and Schoenfeld)."""
    return 1.26 * n / log(max(n, 2))
