"""Measure the package beside its peers, and print the tables of docs/performance.md.

Run nothing else meanwhile. The peers are Debian's primesieve, primecount, pari-gp,
libmath-prime-util-perl and libmath-prime-util-gmp-perl, and sympy on gmpy2. It also needs Debian's
time.
"""

import argparse
import re

import jobs
import pattern_jobs
import studies
from command_line import command_line
from counts import counting
from measure import fastest, turns
from readme_program import readme_program
from steps_and_gaps import steps_and_gaps
from tables import Table, agree, duration, number, size, times

from sympy_helfgott import _kernel

JOBS = jobs.JOBS + pattern_jobs.JOBS
PEERS = jobs.PEERS | pattern_jobs.PEERS


def peers(arguments):
    builds = arguments.isa or _kernel.instruction_sets()[:2]
    table = Table(
        "Job", "Start, width", "Time", "Memory", "Peer", "Its time", "Its memory",
        *(f"Speed, {build}" for build in builds), "Target",
    )  # fmt: skip
    for job in JOBS:
        where = f"{number(job.start)}, {number(job.width)}"
        if not re.search(arguments.match, f"{job.name} {where}"):
            continue
        a, peer_width = job.start + arguments.shift, job.peer_width or job.width
        theirs, mine = [], {build: [] for build in builds}
        for _ in turns(arguments.repeat, 8):  # so that both sides meet the same noise
            theirs.append(PEERS[job.peer](a, a + peer_width))
            for build in builds:
                mine[build].append(job.run(a, a + job.width, SYMPY_HELFGOTT_ISA=build))
        peer, best = fastest(theirs), [fastest(results) for results in mine.values()]
        agree(*best)
        agree(peer, job.run(a, a + peer_width) if job.peer_width else best[0])
        scaled = peer.seconds * job.width / peer_width
        missed = job.target and scaled / best[0].seconds < job.target
        table.row(
            job.name, where, duration(best[0].seconds), size(best[0].memory), job.peer,
            duration(scaled) + (f" (from {number(peer_width)})" if job.peer_width else ""),
            "" if job.peer_width else size(peer.memory),
            *(times(scaled / result.seconds) for result in best),
            (f"{job.target}×" if job.target else "") + (", missed" if missed else ""),
        )  # fmt: skip


SECTIONS = {
    "peers": peers,
    "readme_program": readme_program,
    "counting": counting,
    "steps_and_gaps": steps_and_gaps,
    "command_line": command_line,
    **studies.SECTIONS,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)}; all by default")
    parser.add_argument("--repeat", type=int, default=2, help="the least number of runs of each")
    parser.add_argument(
        "--match", default="", help="a pattern for the rows of `peers` and `counting`"
    )
    parser.add_argument("--shift", type=int, default=0, help="move the starts of `peers`")
    parser.add_argument("--isa", action="append", help="an instruction set for `peers`")
    parser.add_argument("--chart", default="growth.png", help="where `growth` draws")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(unknown)}")
    for name in arguments.sections or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        SECTIONS[name](arguments)


if __name__ == "__main__":
    main()
