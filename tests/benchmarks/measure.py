"""Runs one program in a fresh process, and reports its answer, time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Result(NamedTuple):
    answer: int
    seconds: float
    memory: int  # bytes; for Python, the growth above the interpreter and its imports


_PYTHON = """
import json, time
def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
def main():
    before, start = peak(), time.perf_counter()
    answer = {expression}
    print(json.dumps([int(answer), time.perf_counter() - start, peak() - before]))
if __name__ == "__main__":
    exec({setup!r}, globals())
    main()
"""


def python(setup, expression, **variables):
    """Time the first evaluation of an expression, after the setup."""
    program = _PYTHON.format(setup=setup, expression=expression)
    output, _, _ = _run([sys.executable, "-c", program], SYMPY_GROUND_TYPES="gmpy", **variables)
    return Result(*json.loads(output))


def command(arguments):
    """Time a whole process that prints one number."""
    output, seconds, memory = _run(arguments)
    return Result(int(output), seconds, memory)


def lines(arguments):
    """Time a whole process that writes to /dev/null. Its answer is the CRC of a second run."""
    _, seconds, memory = _run(["sh", "-c", 'exec "$@" > /dev/null', "sh", *arguments])
    checksum, _, _ = _run(["sh", "-c", '"$@" | cksum', "sh", *arguments])
    return Result(int(checksum.split()[0]), seconds, memory)


def pari(statement):
    """Time a GP statement that adds to s."""
    script = f's = 0; t = getwalltime(); {statement}; print(s, " ", getwalltime() - t)'
    output, _, memory = _run(["gp", "-q", "-f", "-s", "1G", "--default", "nbthreads=1"], script)
    answer, milliseconds = output.split()
    return Result(int(answer), int(milliseconds) / 1000, memory)


def perl(statement):
    """Time a Perl statement that adds to $s."""
    script = (
        "use Math::Prime::Util ':all'; use Math::Prime::Util::GMP (); use Time::HiRes 'time'; "
        f"my $s = 0; my $t = time; {statement}; print $s, ' ', time - $t"
    )
    output, _, memory = _run(["perl", "-e", script])
    answer, seconds = output.split()
    return Result(int(answer), float(seconds), memory)


def _run(arguments, stdin="", **variables):
    # From a neutral folder, so that the installed package is the one measured.
    # GNU time reads the peak, which in a child of this process would start at this one's size.
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        done = subprocess.run(
            ["time", "--format=%M", "--output=peak", *arguments],
            input=stdin,
            stdout=subprocess.PIPE,
            text=True,
            cwd=folder,
            env={**os.environ, "SYMPY_HELFGOTT_THREADS": "1", **variables},
            check=True,
        )
        seconds = time.perf_counter() - start
        return done.stdout, seconds, 1024 * int(Path(folder, "peak").read_text())


def fastest(results):
    return min(results, key=lambda result: result.seconds)


def turns(count, seconds):
    """So many turns, and more of them if they take less than these seconds each."""
    end = time.monotonic() + count * seconds
    yield from range(count)
    while time.monotonic() < end:
        yield
