"""The rows of `peers` for tuplets and progressions."""

import measure
from jobs import Job, closed, ours

TWELVE = (0, 2, 6, 8, 12, 18, 20, 26, 30, 32, 36, 42)
TUPLETS = [  # name, pattern, start, width, target
    ("Twins", TWELVE[:2], 10**15, 10**9, 3),
    ("Twins", TWELVE[:2], 10**30, 10**8, 5),
    ("Twins", TWELVE[:2], 10**50, 10**7, 2),
    ("Quadruplets", TWELVE[:4], 10**20, 10**9, 10),
    ("Quadruplets", TWELVE[:4], 10**30, 10**9, 10),
    ("Sextuplets", (0, 4, 6, 10, 12, 16), 10**20, 10**11, 10),
    ("12-tuplets", TWELVE, 10**20, 10**14, 10),
]


def peer_name(pattern, start):
    return f"MPU{'::GMP' * (start > 2**64)} sieve_prime_cluster of {len(pattern)}"


def cluster(pattern, start):
    function = f"Math::Prime::Util{'::GMP' * (start > 2**64)}::sieve_prime_cluster"
    offsets = ", ".join(map(str, pattern[1:]))
    return closed(measure.perl, f"$s = () = {function}('{{a}}', '{{z}}', {offsets})")


def listed(pattern):
    """The peer's bounds hold a tuplet's first prime, and ours hold all of them."""
    return ours(f"len(list(sh.prime_tuplets({{a}}, {{b}} + {pattern[-1]}, {pattern})))")


PEERS = {
    **{peer_name(pattern, start): cluster(pattern, start) for _, pattern, start, *_ in TUPLETS},
    "PARI forprimestep": closed(measure.pari, "forprimestep(p = {a}, {z}, 10^9, s++)"),
}
STEPPED = ours("len(list(sh.primerange_interval({a}, {b}, step=10**9)))")

JOBS = [
    *(
        Job(name, start, width, listed(pattern), peer_name(pattern, start), target)
        for name, pattern, start, width, target in TUPLETS
    ),
    Job("Primes, step 10^9", 10**24 + 1, 10**15, STEPPED, "PARI forprimestep", 10),
]
