"""One block of primes, factorizations or signs, made of the steps in `sympy_helfgott.paper`."""

from array import array
from collections.abc import Callable, Iterator
from functools import partial
from math import isqrt, log

from gmpy2 import iroot, is_square, mpz, remove

from ...paper._classical import flagged, prime_segments, strike, unsieved
from ...paper._diophantine import Hits, large_divisors
from ...paper._factoring import append_last_factor, append_primes, prime_powers, unfactored
from ...paper._improved import append_hits, new_exponent, strike_hits
from ..contract.block import Block, Tick
from ..contract.primality import DETERMINISTIC_BELOW, is_prime
from .gaps import keep_for_gaps
from .splitting import split, split_if_easy

# Δ/n^(1/3) for a narrow window. A larger Δ means fewer continued fractions and more false alarms.
_SEARCH_RATIO = 6
# Inner steps between two ticks: some tens of milliseconds.
_TICK_STEPS = 2**17
# Above this a prime can have so many powers that it is faster to divide than to sieve by each.
_HUGE = 2**512
# Sieving up to here takes about as long as the cheap methods of splitting take on one number.
_EASY_SPLIT_BOUND = 2**18


def prime_flags(block: Block, tick: Tick) -> bytearray:
    """Return 1 for each prime in the block and 0 for every other number."""
    S = unsieved(block.a, block.b - block.a - 1)
    for primes in _sieving_primes(block, tick):
        strike(S, block.a, primes)
    if block.method == "helfgott":
        for hits in _hits(block, tick):
            strike_hits(S, block.a, hits)
    elif block.method == "partial" and block.min_gap > 1:
        share = _classical_share(block)

        def test(j: int) -> bool:
            tick(share + (1 - share) * j / len(S))
            return is_prime(block.a + j, block.proof)

        keep_for_gaps(S, block.min_gap, test)
    elif block.method == "partial":
        for n in _survivors(block, tick, S):
            if not is_prime(n, block.proof):
                S[n - block.a] = 0
    tick(1.0)
    return S


def factors(block: Block, tick: Tick) -> list[dict[int, int]]:
    """Return the factorization of each number in the block, with its primes ascending."""
    if easy := _without_sieving(block, tick):
        return easy
    F, Pi = unfactored(block.b - block.a - 1)
    for primes in _sieving_primes(block, tick):
        if block.b > _HUGE:
            _append_by_division(F, Pi, block.a, primes)
        else:
            append_primes(F, Pi, block.a, primes)
    if block.method == "helfgott":
        for hits in _hits(block, tick):
            append_hits(F, Pi, block.a, hits)
    elif block.method == "partial":
        for j, rest, pulse in _cofactors(block, tick, Pi):
            F[j].update(split(rest, block.proof, pulse))
            Pi[j] *= rest
    append_last_factor(F, Pi, block.a)
    tick(1.0)
    return F


def signs(block: Block, tick: Tick) -> "array[int]":
    """Return μ or λ, as the block's kind says, for each number in the block.

    This is Algorithm 6 without F: Π_j carries the sign so far, and is 0 once μ is known to be.
    """
    a, width = block.a, block.b - block.a
    # What each further power of a prime does to the sign.
    repeat = 0 if block.kind == "mobius" else -1
    Pi = [1] * width
    for primes in _sieving_primes(block, tick):
        if block.b > _HUGE:
            for j, p, e in _exponents(block, primes):
                Pi[j] *= -(repeat ** (e - 1)) * p**e
            continue
        for p, k, positions in prime_powers(a, width - 1, primes):
            factor = -p if k == 1 else repeat * p
            for j in positions:
                Pi[j] *= factor
    if block.method == "helfgott":
        for hits in _hits(block, tick):
            for multiple, m in hits:
                j = multiple - a
                if Pi[j] and (e := new_exponent(multiple // Pi[j], m)):
                    Pi[j] *= -m if e == 1 else -repeat * m * m
    elif block.method == "partial":
        for j, rest, pulse in _cofactors(block, tick, Pi):
            Pi[j] *= rest * sign_of_rest(rest, repeat, block, pulse)
    # Where |Π_j| falls short of the number, one prime is left and flips the sign.
    values = [
        product and (1 if (product > 0) == (abs(product) == n) else -1)
        for n, product in enumerate(Pi, a)
    ]
    tick(1.0)
    return array("b", values)


def _without_sieving(block: Block, tick: Tick) -> list[dict[int, int]] | None:
    """Factor a few easy numbers outright, rather than sieve up to a high ``limit=``."""
    limited = block.method == "classical" and (block.bound + 1) ** 2 < block.b
    if not limited or block.bound < _EASY_SPLIT_BOUND * (block.b - block.a):
        return None
    F = []
    for n in range(block.a, block.b):
        found = split_if_easy(n, block.proof, partial(tick, 0.0))
        if found is None or (block.proof and max(found, default=1) >= DETERMINISTIC_BELOW):
            return None
        F.append(found)
    tick(1.0)
    return F


def _append_by_division(F: list[dict[int, int]], Pi: list[int], n: int, primes: list[int]) -> None:
    """As `append_primes`, but only the first powers are sieved, and the squares divided."""
    a, width = mpz(n), len(F)
    minus_a = -a
    for p in [p for p in primes if minus_a % p < width]:
        first = int(minus_a % (p * p))
        for j in range(first % p, width, p):
            F[j][p] = 1
            Pi[j] *= p
        for j in range(first, width, p * p):
            e = F[j][p] = remove(a + j, p)[1]
            Pi[j] *= p ** (e - 1)


def _exponents(block: Block, primes: list[int]) -> Iterator[tuple[int, int, int]]:
    """Yield j, p and e wherever p^e, and no higher power, divides a + j."""
    a, width = mpz(block.a), block.b - block.a
    minus_a = -a
    for p in primes:
        for j in range(minus_a % p, width, p):
            yield j, p, remove(a + j, p)[1]


def sign_of_rest(rest: int, repeat: int, block: Block, pulse: Callable[[], None]) -> int:
    """Return μ or λ of a number above 1 that has no prime factor up to the bound."""
    if rest < (block.bound + 1) ** 3:  # p, p² or pq: no need to know which primes
        if is_prime(rest, block.proof):
            return -1
        return -repeat if is_square(rest) else 1
    sign = 1
    for e in split(rest, block.proof, pulse).values():
        sign *= -(repeat ** (e - 1))
    return sign


def _classical_share(block: Block) -> float:
    """Return the part of the progress that the sieving primes stand for."""
    return 1.0 if block.method == "classical" or (block.bound + 1) ** 2 >= block.b else 0.25


def _sieving_primes(block: Block, tick: Tick) -> Iterator[list[int]]:
    """Yield the primes up to the bound in batches, ticking after each."""
    width, bound = block.b - block.a, min(block.bound, isqrt(block.b - 1))

    def steps(p: int) -> float:
        """Estimate the inner steps up to p, by Mertens's theorem and the prime number theorem."""
        return width * log(log(p + 3)) + p / log(p + 3)

    share, total = _classical_share(block), steps(bound)
    for primes in prime_segments(bound):
        start = 0
        while start < len(primes):
            stop = start + 1 + _TICK_STEPS // (width // primes[start] + 1)
            batch = primes[start:stop]
            yield batch
            tick(share * (steps(batch[-1]) / total))
            start = stop


def _hits(block: Block, tick: Tick) -> Iterator[Hits]:
    """Yield the pairs (multiple, m) for m from the bound to the square root, ticking at times."""
    n, M, share = (block.a + block.b) // 2, block.bound + 1, _classical_share(block)
    delta = max(n - block.a, _SEARCH_RATIO * int(iroot(n, 3)[0]))
    steps = 0
    for end, hits in large_divisors(n, delta, M, block.a, block.b - 1):
        yield hits
        steps += 64 + 4 * len(hits)
        if steps >= _TICK_STEPS:  # equal ratios of m take equal time
            steps = 0
            tick(share + (1 - share) * log(end / block.bound) / log(isqrt(block.b) / block.bound))


def _survivors(block: Block, tick: Tick, S: bytearray) -> Iterator[int]:
    """Yield the flagged numbers that may still be composite, ticking at times."""
    share, certain_below = _classical_share(block), (block.bound + 1) ** 2
    # A test costs about as many inner steps as 32 times the square of the number of words.
    period = 1 + _TICK_STEPS // (32 * (1 + block.b.bit_length() // 64) ** 2)
    for count, n in enumerate(flagged(S, block.a)):
        if count % period == 0:
            tick(share + (1 - share) * ((n - block.a) / len(S)))
        if n >= certain_below:
            yield n


def _cofactors(
    block: Block, tick: Tick, Pi: list[int]
) -> Iterator[tuple[int, int, Callable[[], None]]]:
    """Yield j, (a + j)/|Π_j| and a call that ticks, where that quotient may be composite."""
    share, certain_below = _classical_share(block), (block.bound + 1) ** 2
    for j, product in enumerate(Pi):
        if product and (rest := (block.a + j) // abs(product)) >= certain_below:
            pulse = partial(tick, share + (1 - share) * (j / len(Pi)))
            pulse()
            yield j, rest, pulse
