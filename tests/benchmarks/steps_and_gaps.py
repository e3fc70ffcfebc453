"""Steps, gaps and smooth numbers, beside PARI or our own sieve of the whole interval."""

import re

import measure
from jobs import COUNT, MOBIUS, closed, ours
from tables import Table, agree, duration, number, size, times

STEPPED = ours("sh.mobius_sum({a}, {b}, step=1001)")
BY_PARI = closed(measure.pari, "forstep(n = {a}, {z}, 1001, s += moebius(n))")
LONG_GAPS = ours("len(list(sh.prime_gaps({a}, {b}, min_gap=1000)))")
GAP_SCAN = ours("1 + sum(sh.gap_scan({a}, {b}).counts.values())")
SMOOTH = ours("len(list(sh.smooth_numbers({a}, {b}, 10**5)))")

# The job, its start and width, our side, the peer, its side, the target, and whether both sides
# give the same answer.
ROWS = [
    ("Σ μ, step 1001", 10**18 + 3, 10**8, STEPPED, "PARI moebius", BY_PARI, 40, True),
    ("prime_gaps, min_gap=1000", 10**20, 10**9, LONG_GAPS, "Our count_primes", COUNT, 2, False),
    ("gap_scan", 10**18, 10**9, GAP_SCAN, "Our count_primes", COUNT, 0.8, True),
    ("smooth_numbers, bound 10^5", 10**18, 10**8, SMOOTH, "Our mobius_sum", MOBIUS, 2, False),
]


def steps_and_gaps(arguments):
    table = Table("Job", "Start, width", "Time", "Memory", "Peer", "Its time", "Speed", "Target")
    for name, start, width, mine, peer, theirs, target, same in ROWS:
        if not re.search(arguments.match, name):
            continue
        a, b = start + arguments.shift, start + arguments.shift + width
        turns = [(mine(a, b), theirs(a, b)) for _ in measure.turns(arguments.repeat, 2)]
        best, other = map(measure.fastest, zip(*turns, strict=True))
        if same:
            agree(best, other)
        speed = other.seconds / best.seconds
        table.row(
            name, f"{number(start)}, {number(width)}", duration(best.seconds), size(best.memory),
            peer, duration(other.seconds), times(speed),
            f"{target}×{', missed' * (speed < target)}",
        )  # fmt: skip
