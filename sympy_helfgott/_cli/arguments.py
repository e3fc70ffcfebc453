"""The commands, their arguments and their help."""

import re
import sys
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable
from os.path import realpath
from typing import NoReturn, TypeVar

from .. import __version__
from .._api.arithmetic import FUNCTIONS
from .._backends.contract.backend import METHODS
from .forms import parse_forms
from .numbers import parse_end, parse_integer, parse_pattern, parse_size

PROGRAM = "sympy-helfgott"

_T = TypeVar("_T")

# What each command does, and the arguments of its examples.
_COMMANDS = {
    "primes": ("list the primes", ["1e30 --width 100", "2^64 inf | head"]),
    "factor": ("factor each n, in the lines of GNU factor", ["1e21 --width 10"]),
    **{
        name.replace("_", "-"): (f"list {entry.summary}", ["1e18 --width 10"])
        for name, entry in FUNCTIONS.items()
    },
    "mobius": ("list the Moebius function mu(n), or sum it", ["1e18 --width 10", "1 1e8 --sum"]),
    "liouville": ("list Liouville's lambda(n), or sum it", ["1e18 --width 10", "1 1e8 --sum"]),
    "count": ("count the primes", ["1e20 --width 1e6", "0 1e9 --checkpoint count.json"]),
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

_STEPPED = ("primes", "smooth", "factor", "count", *(name.replace("_", "-") for name in FUNCTIONS))

_NUMBERS = """\
An interval holds A and stops before B. Numbers are read exactly: 1e23, 1.5E+9,
10^18, 10**18, 2^64-1e9, 1_000_000, 1,000,000, 0xff, -5."""


class _Parser(ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, examples: list[str]) -> None:
        super().__init__(
            prog=prog,
            usage=f"%(prog)s {usage}",
            description=description,
            epilog="examples:\n" + "\n".join(f"  {prog} {line}".rstrip() for line in examples),
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        # argparse knows that -5 is no option, but has no public way to learn it of -1e3.
        self._negative_number_matcher = re.compile(r"-([0-9.(]|inf|oo)")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\nTry '{self.prog} --help'.\n")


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


def empty_interval(args: Namespace) -> str | None:
    """What to tell someone who may have put a width where B belongs."""
    if "b" not in args or args.width is not None:
        return None
    if getattr(args, "step", 1) < 0:
        remark = f"B = {args.b} is not below A = {args.a}, so a negative step gives nothing"
        return None if args.b < args.a else remark
    if args.b > args.a:
        return None
    return (
        f"B = {args.b} is not above A = {args.a}, so the interval is empty; B is where it ends, "
        f"and for a width write A --width {args.b if args.b > 0 else 'W'}"
    )


def _parse_command(argv: list[str]) -> str:
    listing = "\n".join(f"  {name:15}{summary}" for name, (summary, _) in _COMMANDS.items())
    parser = _Parser(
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


def _command_parser(command: str, usage: str, details: str) -> _Parser:
    summary, examples = _COMMANDS[command]
    description = f"{summary[0].upper()}{summary[1:]}.\n\n{details}"
    return _Parser(f"{PROGRAM} {command}", usage, description, examples)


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
    add("checkpoint", metavar="FILE", type=_name, help="what --checkpoint or checkpoint= wrote")
    add("--to", metavar="B", type=_integer, help="go on to a larger end than the file's")
    add("--scheduler", metavar="ADDRESS", type=_name, help="run on the Dask cluster at ADDRESS")
    _add_output_options(parser, "resume")
    _add_sieving_options(parser)
    args = parser.parse_args(argv)
    _refuse_conflicts(parser, args)
    return args


def _parse_interval_command(command: str, argv: list[str]) -> Namespace:
    parser = _command_parser(command, "A (B | --width W) [options]", _NUMBERS)
    parser.add_argument("a", metavar="A", type=_integer, help="the start")
    parser.add_argument(
        "b", metavar="B", type=_end, nargs="?", help="the end, left out; a list can run to inf"
    )
    parser.add_argument("-w", "--width", metavar="W", type=_integer, help="stands for B = A + W")
    if command in _STEPPED:
        parser.add_argument(
            "--step",
            metavar="S",
            type=_integer,
            default=1,
            help="take only A, A + S, A + 2S, ...; a negative S descends, to B or A - W",
        )
    _add_own_options(parser, command)
    _add_output_options(parser, command)
    _add_sieving_options(parser)
    if command in ("count", "mobius", "liouville", "mertens", "gaps", "tuplets", "forms"):
        _add_long_run_options(parser)
    args = parser.parse_intermixed_args(argv)
    if (args.b is None) == (args.width is None):
        parser.error("give the interval either as A B or as A --width W")
    if args.width is not None:
        if args.width < 0:
            parser.error("--width cannot be negative")
        args.b = args.a + (-args.width if getattr(args, "step", 1) < 0 else args.width)
    _refuse_conflicts(parser, args)
    return args


def _add_own_options(parser: _Parser, command: str) -> None:
    add = parser.add_argument
    if command == "factor":
        add(
            "--limit",
            metavar="L",
            type=_integer,
            help="take out only the primes up to L; the last entry may then be composite",
        )
    elif command in ("mobius", "liouville"):
        add("--sum", action="store_true", help="print only the sum over the interval")
    elif command == "divisor-sigma":
        add("-k", type=_integer, default=1, help="the power (default: 1)")
    elif command == "gaps":
        add("--min-gap", metavar="G", type=_integer, default=1, help="leave out gaps below G")
        add("--summary", action="store_true", help="print each length once, with its count")
        add("--plot", metavar="FILE", type=_name, help="draw the largest gaps instead")
    elif command == "smooth":
        add("--bound", metavar="P", type=_integer, required=True, help="allow the primes up to P")
    elif command == "tuplets":
        add(
            "--pattern",
            metavar="OFFSETS",
            type=_explained(parse_pattern),
            default=(0, 2),
            help="the offsets that must all be prime, as 0,2,6 or '(0, 2, 6)' (default: 0,2)",
        )
        add("--count", action="store_true", help="print only how many there are")
    elif command == "forms":
        add(
            "--forms",
            metavar="FORMS",
            type=_explained(parse_forms),
            required=True,
            help="the forms in n that must all be prime, as n,2n+1",
        )
        add("--count", action="store_true", help="print only how many there are")
    elif command == "mertens":
        add("--start", metavar="M", type=_integer, help="M(A - 1), which is found if left out")
        add("--liouville", action="store_true", help="follow L(x), the sum of lambda(n), instead")
        add("--reciprocal", action="store_true", help="also enclose the sum of mu(n)/n")
        add("--plot", metavar="FILE", type=_name, help="draw the sum with +-sqrt(x) instead")
    elif command == "check":
        add("--sample", metavar="N", type=_integer, help="check only N of the numbers")
        add("--seed", metavar="S", type=_integer, default=0, help="picks the sample (default: 0)")
    elif command == "plan":
        add(
            "--kind",
            choices=("primes", "factors", "mobius", "count", "sum"),
            default="primes",
            help="what the job computes (default: primes)",
        )


def _add_output_options(parser: _Parser, command: str) -> None:
    add = parser.add_argument_group("output").add_argument
    if command != "check":
        add("--format", choices=("text", "csv", "jsonl"), default="text", help="default: text")
    add("-o", "--output", metavar="FILE", type=_name, help="replace FILE once the run succeeds")
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a bar on stderr (default: on a terminal, for a long job)",
    )


def _add_sieving_options(parser: _Parser) -> None:
    add = parser.add_argument_group("sieving").add_argument
    add("--backend", metavar="NAME", help=f"one that '{PROGRAM} backends' lists")
    add(
        "--method",
        choices=("auto", *METHODS, "combinatorial"),
        default="auto",
        help="default: auto; combinatorial is for count and --sum",
    )
    add("--proof", action="store_true", help="prove every claim of primality, above 2^64 too")
    add("--threads", metavar="N", type=_integer, help="default: the usable cores")
    add(
        "--max-memory",
        metavar="SIZE",
        type=_explained(parse_size),
        help="working memory, such as 128MiB or 2G (default: 256MiB)",
    )


def _add_long_run_options(parser: _Parser) -> None:
    add = parser.add_argument_group("long runs").add_argument
    add("--checkpoint", metavar="FILE", type=_name, help="save progress in FILE and resume from it")
    add("--scheduler", metavar="ADDRESS", type=_name, help="run on the Dask cluster at ADDRESS")


def _refuse_conflicts(parser: _Parser, args: Namespace) -> None:
    given = {name for name, value in vars(args).items() if value != parser.get_default(name)}
    if "plot" in given:
        for name in given & {"output", "format", "reciprocal", "checkpoint", "scheduler"}:
            parser.error(f"--plot only draws, in one local pass, and cannot go with --{name}")
    for total in {"sum", "count"} & vars(args).keys() - given:
        for name in given & {"checkpoint", "scheduler"}:
            parser.error(
                f"--{name} needs --{total}, since a list is neither resumed nor spread out"
            )
    if "summary" in given:
        for name in given & {"min_gap", "plot"}:
            parser.error(f"--summary counts all gaps and cannot go with --{name.replace('_', '-')}")
    elif "summary" in args:
        for name in given & {"checkpoint", "scheduler"}:
            parser.error(
                f"--{name} needs --summary, since a list is neither resumed nor spread out"
            )
    if {"liouville", "reciprocal"} <= given:
        parser.error("--reciprocal sums mu(n)/n and cannot go with --liouville")
    if {"output", "checkpoint"} <= given and realpath(args.output) == realpath(args.checkpoint):
        parser.error("--output and --checkpoint name the same file")


def _explained(parse_text: Callable[[str], _T]) -> Callable[[str], _T]:
    """Keep the cause of a ``ValueError``, which argparse would replace with "invalid value"."""

    def convert(text: str) -> _T:
        try:
            return parse_text(text)
        except ValueError as error:
            shown = text if len(text) <= 60 else text[:57] + "..."
            raise ArgumentTypeError(f"cannot read {shown!r}: {error}") from None

    return convert


def _name(text: str) -> str:
    """Refuse what an unset shell variable leaves behind."""
    if not text.strip():
        raise ArgumentTypeError("it is empty")
    return text


_integer = _explained(parse_integer)
_end = _explained(parse_end)
