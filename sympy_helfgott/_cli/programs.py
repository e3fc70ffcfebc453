"""Carry out the command ``run``."""

import os
import subprocess
import sys
from argparse import Namespace
from typing import NoReturn


def run_program(args: Namespace) -> None:
    if args.unbuffered or args.inspect:
        _restart(args)
    from .._integration.swap import run

    swap = run.Swap(args.backend, not args.sieve_only, args.report)
    start = run.run_module if args.is_module else run.run_code if args.is_code else run.run_script
    start(args.target, args.arguments, swap)


def _restart(args: Namespace) -> NoReturn:
    """Only the interpreter can set up -u and -i, so this starts a new one that has them."""
    flags = subprocess._args_from_interpreter_flags()  # type: ignore[attr-defined]
    flags += ["-u"] * args.unbuffered + ["-i"] * args.inspect
    plain = {**vars(args), "unbuffered": False, "inspect": False}
    if args.target is None:
        plain.update(target="", is_code=True)
    root = os.path.dirname(sys.modules["sympy_helfgott"].__path__[0])
    start = (
        f"import argparse, sys; sys.path.append({root!r}); import {__name__} as programs; "
        f"sys.path.pop(); programs.run_program(argparse.Namespace(**{plain!a}))"
    )
    command = [sys.executable, *flags, "-c", start]
    if os.name == "posix":
        os.execv(sys.executable, command)
    raise SystemExit(subprocess.call(command))
