"""Confirm that a program written against the last release still finds all that it may use.

The installed package is described as a stub, with each command line as a function of its flags.
griffe compares that with the stub recorded from the release. `--record` prints a new one.
"""

import argparse
import inspect
import sys
from pathlib import Path
from unittest import mock

import griffe

import sympy_helfgott as sh
from sympy_helfgott._cli import arguments

RELEASED = Path(__file__).parents[1] / "data" / "released-interface.txt"


def function(name, thing):
    signature = inspect.signature(thing)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return f"def {name}{inspect.Signature(bare)}: ..."


def members(kind):
    names = {*dir(kind), *getattr(kind, "__annotations__", ())} - set(dir(tuple))
    return sorted(name for name in names if not name.startswith("_"))


def describe(name, thing):
    if inspect.isclass(thing):
        lines = [line for one in members(thing) for line in describe(one, getattr(thing, one, 0))]
        if hasattr(thing, "_fields"):  # a named tuple is also read by position
            lines.append(f"def by_position({', '.join(thing._fields)}): ...")
        return [f"class {name}:", *(f"    {line}" for line in lines or ["pass"])]
    return [function(name, thing) if inspect.isfunction(thing) else f"{name}: object"]


def command_line(command):
    """Its flags, and each choice of a flag, as the keywords of a function."""
    with mock.patch.object(argparse.ArgumentParser, "format_help", autospec=True) as shown:
        shown.return_value = ""
        try:
            arguments.parse([command, "--help"])
        except SystemExit:
            parser = shown.call_args.args[0]
    words = [
        f"{flag.lstrip('-')}{suffix}=None".replace("-", "_")
        for action in parser._actions
        for flag in action.option_strings
        for suffix in ["", *(f"_{choice}" for choice in action.choices or ())]
    ]
    return f"def command_{command.replace('-', '_')}(*, {', '.join(sorted(words))}): ..."


def stub():
    lines = []
    for module, prefix in (sh, ""), (sh.arrays, "arrays_"), (sh.paper, "paper_"):
        for name in sorted(module.__all__):
            lines += describe(prefix + name, getattr(module, name))
    for result in sh.plan("primes", 1, 9), sh.mertens_scan(1, 9), sh.crosscheck(1, 9):
        lines += describe(type(result).__name__, type(result))
    return "\n".join([*lines, *map(command_line, arguments._COMMANDS), ""])


def main():
    if sys.argv[1:] == ["--record"]:
        print(stub(), end="")
        return
    old, new = (
        griffe.visit("interface", Path("interface.py"), text)
        for text in (RELEASED.read_text(), stub())
    )
    breaks = [
        f"{found.obj.path}: {found.kind.value}: {found.old_value}"
        for found in griffe.find_breaking_changes(old, new)
    ]
    print("\n".join(breaks) or f"All {len(old.members)} released names keep their interface")
    raise SystemExit(bool(breaks))


if __name__ == "__main__":
    main()
