"""``factor`` on standard input, beside GNU factor. Both are timed as whole processes."""

import random
import re
import sys
import tempfile

import measure
from tables import Table, agree, duration, size, times

OURS = [sys.executable, "-m", "sympy_helfgott", "factor"]

# The job, how many numbers, their bits, and the target.
ROWS = [("factor, 10^5 random 64-bit numbers", 10**5, 64, 2)]


def command_line(arguments):
    table = Table("Job", "Time", "Memory", "Peer", "Its time", "Speed", "Target")
    for name, count, bits, target in ROWS:
        if not re.search(arguments.match, name):
            continue
        rng = random.Random(arguments.shift)
        with tempfile.NamedTemporaryFile("w") as numbers:
            numbers.writelines(f"{rng.getrandbits(bits)}\n" for _ in range(count))
            numbers.flush()
            fed = ["sh", "-c", 'exec "$@" < "$0"', numbers.name]
            turns = [
                (measure.lines([*fed, *OURS]), measure.lines([*fed, "factor"]))
                for _ in measure.turns(arguments.repeat, 2)
            ]
        best, other = map(measure.fastest, zip(*turns, strict=True))
        agree(best, other)
        speed = other.seconds / best.seconds
        table.row(
            name, duration(best.seconds), size(best.memory), "GNU factor", duration(other.seconds),
            times(speed), f"{target}×{', missed' * (speed < target)}",
        )  # fmt: skip
