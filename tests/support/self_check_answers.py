"""The answer to each job of the kernel's self-check, from sympy and plain arithmetic."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import accumulate, compress, pairwise

import sympy

LOW, HIGH, WIDE, BOUND = 10**11, 10**30, 10**60, 17_000


@cache
def primes_to(bound):
    return list(sympy.Sieve().primerange(bound + 1))


def rough_flags(a, width, bound):
    flags = bytearray([1]) * width
    for p in primes_to(bound):
        flags[-a % p :: p] = bytes(len(range(-a % p, width, p)))
    return flags


def rough(a, width, bound):
    return list(compress(range(width), rough_flags(a, width, bound)))


def primes(a, width):
    return [n for n in range(a, a + width) if sympy.isprime(n)]


@cache
def factors(n):
    return {int(p): int(e) for p, e in sorted(sympy.factorint(n).items())}


def repeated(n):
    return [p for p, e in factors(n).items() for _ in range(e)]


def sign(n, mobius):
    exponents = factors(n).values()
    return 0 if mobius and max(exponents) > 1 else (-1) ** sum(exponents)


def as_bytes(signs):
    return bytes(value % 256 for value in signs)


def counts(flags, parts):
    size = len(flags) // parts
    return [flags.count(1, lo, lo + size) for lo in range(0, len(flags), size)]


def lattice():
    divisors = (m for m in range(10**14, 10**14 + 10**6) if m % 2 and m % 3)
    return primes(LOW, 2000), sorted((-HIGH % m, m) for m in divisors if -HIGH % m < 10**10)


def primality_tests():
    lines = ["".join(f"{p}\n" for p in primes(a, 400)) for a in (10**9, 2**64 - 200, HIGH)]
    verdicts = [False, False, True, True]
    return [text.encode() for text in lines], verdicts, verdicts


def gaps():
    found, high = primes(10**6, 3000), primes(LOW, 2000)
    lengths = Counter(q - p for p, q in pairwise(found))
    firsts = {q - p: p for p, q in reversed(list(pairwise(found)))}
    ends = [end for p, q in pairwise(high) if q - p >= 60 for end in (p, q)]
    return (
        (found[0], found[-1], {gap: (lengths[gap], firsts[gap]) for gap in sorted(lengths)}),
        [p for p in found if p + 2 in found and p + 6 in found],
        [high[0], *ends, high[-1]],
    )


def signs(mobius):
    values = [sign(LOW + i, mobius) for i in range(500)]
    sums = list(accumulate(values))
    highs = [(i, level) for i, level in enumerate(sums) if level > max([0, *sums[:i]])]
    lows = [(i, level) for i, level in enumerate(sums) if level < min([0, *sums[:i]])]
    reciprocals = sum(Fraction(value / (LOW + i)) for i, value in enumerate(values))
    units = int(reciprocals * 2 ** (53 + LOW.bit_length()))
    return as_bytes(values), sums[-1], (sums[-1], highs, lows), units


def partly_factored(n, bound):
    found = []
    for p in primes_to(bound):
        while n % p == 0:
            found.append(p)
            n //= p
    return found + [n] * (n > 1)


def factorizations():
    window = range(LOW, LOW + 100)
    return (
        [factors(n) for n in window],
        [int(sympy.totient(n)) for n in window],
        [partly_factored(HIGH + i, 1000) for i in range(20)],
    )


def splitting():
    numbers = 720720, 20000900009, 1000003000039000117
    return "".join(f"{n}: {' '.join(map(str, repeated(n)))}\n" for n in numbers).encode()


def forms():
    sieved = [t for t in rough(10**6, 4000, 300) if rough_flags(2 * (10**6 + t) + 1, 1, 300)[0]]

    def passing(test):
        return [t for t in sieved if test(10**6 + t) and test(2 * (10**6 + t) + 1)]

    return [sieved, passing(lambda n: pow(2, n - 1, n) == 1), passing(sympy.isprime)]


def progressions():
    terms = [10**8 + 1 + 1_000_003 * i for i in range(200)]
    return (
        [repeated(n) for n in terms[:40]],
        as_bytes(sign(n, True) for n in terms),
        [n for n in terms if sympy.isprime(n)],
        [n for n in range(10**6, 10**6 + 14_000, 7) if partly_factored(n, 50)[-1] <= 50],
    )


def wide_numbers():
    return rough(WIDE, 100, 4999), [p - WIDE for p in primes(WIDE, 100)], [2, 3, *[2**61 - 1] * 3]


def lookups():
    questions = sympy.isprime, sympy.nextprime, sympy.prevprime, factors
    answers = [ask(n) for n in (5040, 7919, 10**6 + 1) for ask in questions]
    return answers, len(primes_to(9000)), primes_to(9000)[999], sympy.divisors(360)


ANSWERS = {
    "small primes": lambda: counts(rough_flags(3 * 10**8, 4_200_000, 17_442), 8),
    "large primes": lambda: [rough(a, 3000, BOUND) for a in (LOW, HIGH)],
    "buckets": lambda: counts(rough_flags(LOW, 60_000, BOUND), 10),
    "the lattice": lattice,
    "primality tests": primality_tests,
    "gaps": gaps,
    "signs": lambda: [signs(True), signs(False)],
    "factors": factorizations,
    "splitting": splitting,
    "counting": lambda: (5761455, [212, -530]),  # OEIS A006880, A084237 and A090410
    "forms": forms,
    "progressions": progressions,
    "wide numbers": wide_numbers,
    "lookups": lookups,
}
