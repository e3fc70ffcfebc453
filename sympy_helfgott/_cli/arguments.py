"""The commands, their arguments and their help."""

import re
import sys
from argparse import Namespace
from os.path import splitext

from .. import __version__
from .._api.arithmetic import FUNCTIONS
from .intervals import add_interval, read_interval
from .options import (
    add_long_run_options,
    add_output_options,
    add_own_options,
    add_sieving_options,
    refuse_conflicts,
)
from .parser import PROGRAM, Parser, integer, nonblank

# What each command does, and the arguments of its examples.
_COMMANDS = {
    "primes": ("list the primes", ["100", "1e30 --width 100", "2^64 inf | head"]),
    "factor": (
        "factor each n, in the lines of GNU factor",
        ["2^67-1", "1e21 --width 10", "--each 12 15 18"],
    ),
    **{
        name.replace("_", "-"): (f"list {entry.summary}", ["1e18 --width 10"])
        for name, entry in FUNCTIONS.items()
    },
    "mobius": ("list the Moebius function mu(n), or sum it", ["1e18 --width 10", "1 1e8 --sum"]),
    "liouville": ("list Liouville's lambda(n), or sum it", ["1e18 --width 10", "1 1e8 --sum"]),
    "count": ("count the primes", ["1e9", "1e20 --width 1e6", "0 1e9 --checkpoint count.json"]),
    "gaps": (
        "list each prime with the distance to the next",
        ["0 1e8 --min-gap 200", "0 1e8 --summary", "0 1e8 --plot gaps.png"],
    ),
    "tuplets": (
        "list the first prime of each twin pair or other pattern",
        ["1e30 --width 2e4", "0 1e5 --pattern 0,2,6,8", "0 1e8 --count"],
    ),
    "forms": (
        "list each n at which several linear forms are all prime",
        ["1e20 --width 1e4 --forms n,2n+1", "1 1e6 --forms 6n+1,12n+1,18n+1 --count"],
    ),
    "smooth": ("list the numbers with no large prime factor", ["1e18 --width 1e4 --bound 1e5"]),
    "mertens": (
        "follow the Mertens function M(x) and report its extremes",
        ["1 1e8", "1e12 --width 1e6", "1e6+1 2e6 --start 212", "1 1e7 --plot mertens.png"],
    ),
    "resume": (
        "continue a scan from its checkpoint",
        ["count.json", "count.json --to 2e15 --threads 8"],
    ),
    "check": (
        "compare primes, factorizations and mu with sympy's own",
        ["1e12 --width 1000", "1e12 --width 1e9 --sample 100"],
    ),
    "plan": ("show how a job would run, without running it", ["1e24 --width 1e9 --kind mobius"]),
    "backends": ("list the backends, or test one", ["", "--check gmpy2"]),
    "run": (
        "run a Python program with sympy's number theory made fast",
        ["script.py --its-own-option", "--report script.py", "-m pytest tests"],
    ),
}

_BELOW = ("(B | A B | A --width W)", "B alone takes the primes below B.\n\n")
_SHORT_FORMS = {
    "primes": _BELOW,
    "count": _BELOW,
    "factor": (
        "[N | A B | A --width W | --each N ...]",
        "One number is factored alone, and two are an interval. With none, it factors\n"
        "each word of standard input.\n\n",
    ),
}

_FORMAT_OF_SUFFIX = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl"}

_NUMBERS = """\
An interval holds A and stops before B. Numbers are read exactly: 1e23, 1.5E+9,
10^18, 10**18, 2^64-1e9, 1_000_000, 1,000,000, 0xff, -5, 20!, 23#."""


def parse(argv: list[str]) -> Namespace:
    """Read the command line. For help or a usage error, print it and raise ``SystemExit``."""
    command = _parse_command(argv[:1])
    if command == "run":
        args = _parse_run(argv[1:])
    elif command == "resume":
        args = _parse_resume(argv[1:])
    elif command == "backends":
        args = _parse_backends(argv[1:])
    else:
        args = _parse_interval_command(command, argv[1:])
    args.command = command
    return args


def format_hint(args: Namespace, argv: list[str]) -> str | None:
    """What to tell someone who may expect the name of the output to choose its format."""
    if "format" not in args or any(word.partition("=")[0] == "--format" for word in argv):
        return None
    style = _FORMAT_OF_SUFFIX.get(splitext(args.output or "")[1].lower())
    return style and f"{args.output} gets plain text whatever its name; add --format {style}"


def _parse_command(argv: list[str]) -> str:
    listing = "\n".join(f"  {name:15}{summary}" for name, (summary, _) in _COMMANDS.items())
    parser = Parser(
        PROGRAM,
        "COMMAND ...",
        "Primes, factorizations and Moebius values of an interval at any height.\n\n"
        f"commands:\n{listing}\n\n{_NUMBERS}",
        ["primes 1e30 --width 100", "count 0 1e9", "mertens --help"],
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    if not argv:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if parser.parse_known_args(argv)[0].version:
        print(PROGRAM, __version__)
        parser.exit()
    if argv[0] not in _COMMANDS:
        parser.error(f"the command comes first, and {argv[0]!r} is none of {', '.join(_COMMANDS)}")
    return argv[0]


def _command_parser(command: str, usage: str, details: str) -> Parser:
    summary, examples = _COMMANDS[command]
    description = f"{summary[0].upper()}{summary[1:]}.\n\n{details}"
    return Parser(f"{PROGRAM} {command}", usage, description, examples)


def _parse_run(argv: list[str]) -> Namespace:
    parser = _command_parser(
        "run",
        "[options] (SCRIPT | -m MODULE | -c CODE) [ARGS ...]",
        "Everything after SCRIPT, MODULE or CODE goes to the program, as under python.",
    )
    add = parser.add_argument
    add("target", metavar="SCRIPT", nargs="?", help="the program's file, name or code")
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("-m", dest="is_module", action="store_true", help="run a module")
    kind("-c", dest="is_code", action="store_true", help="run the code that follows")
    add("-u", dest="unbuffered", action="store_true", help="do not buffer stdout and stderr")
    add("-i", dest="inspect", action="store_true", help="give a prompt when the program ends")
    add("--backend", metavar="NAME", help="the backend that sympy will use")
    add("--sieve-only", action="store_true", help="swap only sieve and primerange")
    add("--report", action="store_true", help="tell on stderr what was served, and the time")
    # argparse never sees the program or its arguments, since it would drop a "--" among them.
    own, rest = [], argv[:]
    while rest and rest[0].startswith("-"):
        word = rest.pop(0)
        if joined := re.fullmatch(r"(-[ui]*[cm])(.+)", word, re.DOTALL):  # as in -mpytest
            word, rest = joined[1], [joined[2], *rest]
        own += [word, rest.pop(0)] if word == "--backend" and rest else [word]
        if re.fullmatch(r"-[ui]*c|--", word):
            break
    args = parser.parse_args(own)
    if args.target is not None:
        parser.error(f"{args.target!r} is neither an option nor a program")
    if not rest and (args.is_code or args.is_module or not args.inspect):
        parser.error("the following arguments are required: SCRIPT")
    args.target, args.arguments = rest[0] if rest else None, rest[1:]
    return args


def _parse_backends(argv: list[str]) -> Namespace:
    parser = _command_parser(
        "backends", "[--check NAME]", "A backend that cannot be used is listed with the reason."
    )
    parser.add_argument(
        "--check", metavar="NAME", help="run the conformance check; exit with 1 if it fails"
    )
    return parser.parse_args(argv, Namespace(output=None, progress=False))


def _parse_resume(argv: list[str]) -> Namespace:
    parser = _command_parser(
        "resume",
        "FILE [--to B] [options]",
        "The file names the scan, and a proof goes on as a proof. It prints what the scan would.",
    )
    add = parser.add_argument
    add("checkpoint", metavar="FILE", type=nonblank, help="what --checkpoint or checkpoint= wrote")
    add("--to", metavar="B", type=integer, help="go on to a larger end than the file's")
    add("--scheduler", metavar="ADDRESS", type=nonblank, help="run on the Dask cluster at ADDRESS")
    add_output_options(parser, "resume")
    add_sieving_options(parser)
    args = parser.parse_args(argv)
    refuse_conflicts(parser, args)
    return args


def _parse_interval_command(command: str, argv: list[str]) -> Namespace:
    usage, details = _SHORT_FORMS.get(command, ("A (B | --width W)", ""))
    parser = _command_parser(command, f"{usage} [options]", details + _NUMBERS)
    add_interval(parser, command, each=command == "factor" and "--each" in argv)
    add_own_options(parser, command)
    add_output_options(parser, command)
    add_sieving_options(parser)
    if command in ("count", "mobius", "liouville", "mertens", "gaps", "tuplets", "forms"):
        add_long_run_options(parser)
    args = read_interval(parser, command, argv)
    refuse_conflicts(parser, args)
    return args
