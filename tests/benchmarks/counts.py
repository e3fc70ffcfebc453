"""The section of the benchmark on counting without sieving."""

import re

import measure
from jobs import SETUP
from tables import Table, agree, duration, number, size, times


def ours(total, x, options="method='combinatorial'"):
    return lambda: measure.python(SETUP, f"sh.{total}(1, {x + 1}, {options})")


def rows(shift):
    """The job, our side, the peer, its side, the target, and whether both give the same answer."""

    def pi(k, peer, target, options="method='combinatorial'", name=""):
        x = 10**k + shift
        theirs = {
            "sympy.primepi": lambda: measure.python("import sympy", f"sympy.primepi({x})"),
            "MPU prime_count": lambda: measure.perl(f"$s = prime_count({x})"),
            "primecount": lambda: measure.command(["primecount", str(x), "--threads=1"]),
            "One thread": ours("count_primes", x),
        }[peer]
        return (
            f"π({number(10**k)}){name}",
            ours("count_primes", x, options),
            peer,
            theirs,
            target,
            True,
        )

    yield pi(11, "sympy.primepi", 150)
    yield pi(11, "sympy.primepi", 1, "method='combinatorial', backend='gmpy2'", ", gmpy2")
    for k in 13, 15:
        yield pi(k, "MPU prime_count", 1)
        yield pi(k, "primecount", None)
    yield pi(15, "One thread", 1.7, "method='combinatorial', threads=2", ", two threads")
    x = 10**10 + shift
    theirs = lambda: measure.perl(f"$s = mertens({x})")  # noqa: E731
    yield "M(10^10)", ours("mobius_sum", x), "MPU mertens", theirs, 500, True
    sieved = ours("mobius_sum", 10**9 - 1, "method='classical'")
    for name, total in ("M(10^13)", "mobius_sum"), ("L(10^13)", "liouville_sum"):
        yield name, ours(total, 10**13 + shift), "Our sieve for M(10^9)", sieved, 0.5, False


def counting(arguments):
    table = Table("Job", "Time", "Memory", "Peer", "Its time", "Speed", "Target")
    for name, mine, peer, theirs, target, same in rows(arguments.shift):
        if not re.search(arguments.match, f"{name} {peer}"):
            continue
        turns = [(mine(), theirs()) for _ in measure.turns(arguments.repeat, 2)]
        best, other = map(measure.fastest, zip(*turns, strict=True))
        if same:
            agree(best, other)
        speed = other.seconds / best.seconds
        table.row(
            name, duration(best.seconds), size(best.memory), peer, duration(other.seconds),
            times(speed), f"{target}×{', missed' * (speed < target)}" if target else "",
        )  # fmt: skip
