"""The options of the commands, and which of them cannot go together."""

from argparse import BooleanOptionalAction, Namespace
from os.path import realpath

from .._backends.contract.backend import METHODS
from .forms import parse_forms
from .numbers import parse_pattern, parse_size
from .parser import PROGRAM, Parser, explained, integer, nonblank


def add_own_options(parser: Parser, command: str) -> None:
    add = parser.add_argument
    if command == "factor":
        add("--each", action="store_true", help="factor each argument, and not an interval")
        add(
            "--limit",
            metavar="L",
            type=integer,
            help="take out only the primes up to L; the last entry may then be composite",
        )
    elif command in ("mobius", "liouville"):
        add("--sum", action="store_true", help="print only the sum over the interval")
    elif command == "divisor-sigma":
        add("-k", type=integer, default=1, help="the power (default: 1)")
    elif command == "gaps":
        add("--min-gap", metavar="G", type=integer, default=1, help="leave out gaps below G")
        add("--summary", action="store_true", help="print each length once, with its count")
        add("--plot", metavar="FILE", type=nonblank, help="draw the largest gaps instead")
    elif command == "smooth":
        add("--bound", metavar="P", type=integer, required=True, help="allow the primes up to P")
    elif command == "tuplets":
        add(
            "--pattern",
            metavar="OFFSETS",
            type=explained(parse_pattern),
            default=(0, 2),
            help="the offsets that must all be prime, as 0,2,6 or '(0, 2, 6)' (default: 0,2)",
        )
        add("--count", action="store_true", help="print only how many there are")
    elif command == "forms":
        add(
            "--forms",
            metavar="FORMS",
            type=explained(parse_forms),
            required=True,
            help="the forms in n that must all be prime, as n,2n+1",
        )
        add("--count", action="store_true", help="print only how many there are")
    elif command == "mertens":
        add("--start", metavar="M", type=integer, help="M(A - 1), which is found if left out")
        add("--liouville", action="store_true", help="follow L(x), the sum of lambda(n), instead")
        add("--reciprocal", action="store_true", help="also enclose the sum of mu(n)/n")
        add("--plot", metavar="FILE", type=nonblank, help="draw the sum with +-sqrt(x) instead")
    elif command == "check":
        add("--sample", metavar="N", type=integer, help="check only N of the numbers")
        add("--seed", metavar="S", type=integer, default=0, help="picks the sample (default: 0)")
    elif command == "plan":
        add(
            "--kind",
            choices=("primes", "factors", "mobius", "count", "sum"),
            default="primes",
            help="what the job computes (default: primes)",
        )


def add_output_options(parser: Parser, command: str) -> None:
    add = parser.add_argument_group("output").add_argument
    if command != "check":
        add("--format", choices=("text", "csv", "jsonl"), default="text", help="default: text")
    add("-o", "--output", metavar="FILE", type=nonblank, help="replace FILE once the run succeeds")
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a bar on stderr (default: on a terminal, for a long job)",
    )


def add_sieving_options(parser: Parser) -> None:
    add = parser.add_argument_group("sieving").add_argument
    add("--backend", metavar="NAME", help=f"one that '{PROGRAM} backends' lists")
    add(
        "--method",
        choices=("auto", *METHODS, "combinatorial"),
        default="auto",
        help="default: auto; combinatorial is for count and --sum",
    )
    add("--proof", action="store_true", help="prove every claim of primality, above 2^64 too")
    add("--threads", metavar="N", type=integer, help="default: the usable cores")
    add(
        "--max-memory",
        metavar="SIZE",
        type=explained(parse_size),
        help="working memory, such as 128MiB or 2G (default: 256MiB)",
    )


def add_long_run_options(parser: Parser) -> None:
    add = parser.add_argument_group("long runs").add_argument
    add(
        "--checkpoint",
        metavar="FILE",
        type=nonblank,
        help="save progress in FILE and resume from it",
    )
    add("--scheduler", metavar="ADDRESS", type=nonblank, help="run on the Dask cluster at ADDRESS")


def refuse_conflicts(parser: Parser, args: Namespace) -> None:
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
