"""Compare the terms of real sympy programs, types included, with and without the swap.

The programs are those of the package OEISsequences, which this installs in a temporary folder.
"""

import argparse
import random
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import oeis_programs as oeis

PATIENCE = 40  # times sympy's own time, and a second more, after which the swapped run is given up


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these programs")
    parser.add_argument("--sample", type=int, help="only so many, drawn with --seed")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--first", type=int, default=1, help="the n of the first term")
    parser.add_argument("--seconds", type=float, default=0.03, help="of sympy's, for each")
    parser.add_argument("--backend")
    parser.add_argument("--folder", help="where the package is installed already")
    arguments = parser.parse_args()
    module = oeis.load(arguments.folder)
    names = arguments.names or oeis.programs(module)
    names = [name for name in names if oeis.can_start_at(getattr(module, name), arguments.first)]
    if arguments.sample:
        names = random.Random(arguments.seed).sample(names, arguments.sample)
    swap = {"backend": arguments.backend, "functions": True}
    terms = silent = faults = 0
    for name in names:
        theirs = oeis.run(module, name, arguments.first, arguments.seconds)
        terms, silent = terms + len(theirs.terms), silent + (not theirs.terms)
        if theirs.terms:
            seconds = PATIENCE * arguments.seconds + 1
            ours = oeis.run(module, name, arguments.first, seconds, len(theirs.terms), swap)
            if difference := oeis.compare(theirs, ours):
                print(f"{name}: {difference}"[:300], flush=True)
                faults += 1
    print(f"{len(names)} programs, {silent} with no term in time, {terms} terms, {faults} differ")
    raise SystemExit(faults > 0 or not terms)


if __name__ == "__main__":
    main()
