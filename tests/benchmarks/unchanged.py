"""Unchanged sympy programs, and single functions, with and without the swap."""

import argparse
import json
import random
import statistics
import subprocess
import sys
from pathlib import Path

from tables import Table, duration, number, times

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

SECONDS = 0.3
HEIGHTS = 10**5, 10**12, 10**18
LOOPS = {
    "consecutive n": "for n in range(a, a + count): f(n)",
    "random n": "for n in points[:count]: f(n)",
    "from each prime to the next": "for _ in range(count): a = f(a)",
}
ROWS = [
    ("factorint", "consecutive n"),
    ("factorint", "random n"),
    *((name, "consecutive n") for name in ("totient", "mobius", "divisor_sigma")),
    ("isprime", "random n"),
    ("nextprime", "from each prime to the next"),
]
# One loop in a new process. Both sides get the same numbers, or sympy the first of them.
PROGRAM = """
import json, random, sys, time, sympy, sympy_helfgott
name, loop, a, end, count, swap = json.loads(sys.argv[1])
if swap:
    sympy_helfgott.install(swap[0], functions=True)
rng = random.Random(1)
points = [rng.randrange(a, end) for _ in range(count)]
exec(f"def timed(f, a, count, points):\\n {loop}")
start = time.perf_counter()
timed(getattr(sympy, name), a, count, points)
print((time.perf_counter() - start) / count)
"""


def each_call(*job):
    runs = (subprocess.check_output([sys.executable, "-c", PROGRAM, json.dumps(job)]) for _ in "ab")
    return min(map(float, runs))


def cell(name, loop, a, end, theirs, ours, backend):
    slow = each_call(name, loop, a, end, theirs, None)
    fast = each_call(name, loop, a, end, ours, [backend])
    return f"{times(slow / fast)} ({duration(fast)})"


def functions(arguments):
    table = Table("Calls", *(f"near {number(a)}" for a in HEIGHTS))
    for name, how in ROWS:
        cells = []
        for a in HEIGHTS:
            quick = a == HEIGHTS[0] or name == "isprime"
            theirs = (
                20_000 if quick else 5000 if name == "nextprime" else 1500 if a < 2**50 else 400
            )
            cells.append(cell(name, LOOPS[how], a, 2 * a, theirs, 20_000, arguments.backend))
        table.row(f"`{name}`, {how}", *cells)
    for name, end, theirs in ("primepi", 10**7, 300), ("prime", 10**6, 60):
        speed = cell(name, LOOPS["random n"], 1, end, theirs, 1000, arguments.backend)
        print(f"\n`{name}` at 1000 random points below {number(end)}: {speed}")


def programs(arguments):
    import oeis_programs as oeis

    module = oeis.load(arguments.folder)
    swap = {"backend": arguments.backend, "functions": True}
    table = Table("First term", "Programs", "Geometric mean", "Median", "At 0.9× or better")
    for first in arguments.first or (1, 10**6, 10**12):
        names = [n for n in oeis.programs(module) if oeis.can_start_at(getattr(module, n), first)]
        random.Random(arguments.seed + first).shuffle(names)
        gains = {}
        while names and len(gains) < arguments.sample:
            theirs = oeis.run(module, name := names.pop(), first, SECONDS)
            if theirs.terms and theirs.terms[-1][0] != "raises":
                ours = oeis.run(module, name, first, 10 * SECONDS, len(theirs.terms), swap)
                if difference := oeis.compare(theirs, ours):
                    raise SystemExit(f"{name}: {difference}")
                gains[name] = theirs.seconds / ours.seconds
                if arguments.each:
                    print(name, times(gains[name]), len(theirs.terms), duration(theirs.seconds))
        values = list(gains.values())
        table.row(
            f"n = {number(first)}", str(len(values)), times(statistics.geometric_mean(values)),
            times(statistics.median(values)), f"{sum(v >= 0.9 for v in values) / len(values):.0%}",
        )  # fmt: skip


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["programs", "functions"])
    parser.add_argument("--backend")
    parser.add_argument("--sample", type=int, default=200, help="programs for each first term")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--first", type=int, action="append", help="only this first term")
    parser.add_argument("--each", action="store_true", help="print every program's gain")
    parser.add_argument("--folder", help="where OEISsequences is installed already")
    arguments = parser.parse_args()
    {"programs": programs, "functions": functions}[arguments.table](arguments)


if __name__ == "__main__":
    main()
