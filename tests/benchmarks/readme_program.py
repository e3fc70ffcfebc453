"""The README's unchanged program, under ``python`` and under ``run``, as whole processes."""

import sys
from pathlib import Path

import measure
from tables import Table, agree, duration, times

PROGRAM = str(Path(__file__).resolve().with_name("semiprimes.py"))


def readme_program(arguments):
    table = Table("Program", "python", "sympy-helfgott run", "Speed")
    commands = [sys.executable, PROGRAM], [sys.executable, "-m", "sympy_helfgott", "run", PROGRAM]
    turns = [list(map(measure.command, commands)) for _ in range(arguments.repeat)]
    plain, swapped = map(measure.fastest, zip(*turns, strict=True))
    agree(plain, swapped)
    speed = times(plain.seconds / swapped.seconds)
    table.row("semiprimes.py", duration(plain.seconds), duration(swapped.seconds), speed)
