"""The numbers that a command works on: an interval, one bound, or a list."""

from argparse import ArgumentTypeError, Namespace

from .._api.arithmetic import FUNCTIONS
from .parser import Parser, integer, interval_end

_STEPPED = ("primes", "smooth", "factor", "count", *(name.replace("_", "-") for name in FUNCTIONS))
_BELOW_ONE_BOUND = ("primes", "count")


def add_interval(parser: Parser, command: str, each: bool) -> None:
    add = parser.add_argument
    if each:
        add("numbers", metavar="N", nargs="*", help="a number to factor")
    else:
        # A is read later, since alone it may be an end.
        add("a", metavar="A", nargs="?" if command == "factor" else None, help="the start")
        add(
            "b",
            metavar="B",
            type=interval_end,
            nargs="?",
            help="the end, left out; a list can run to inf",
        )
    add("-w", "--width", metavar="W", type=integer, help="stands for B = A + W")
    if command in _STEPPED:
        add(
            "--step",
            metavar="S",
            type=integer,
            default=1,
            help="take only A, A + S, A + 2S, ...; a negative S descends, to B or A - W",
        )


def read_interval(parser: Parser, command: str, argv: list[str]) -> Namespace:
    """Parse, and set ``a`` and ``b``, or else ``numbers``, which is empty for standard input."""
    if any(word.partition("=")[0] == "--step" for word in argv):
        argv = ["-inf" if word == "-oo" else word for word in argv]  # or it would be -o o
    args, extra = parser.parse_known_intermixed_args(argv)
    if extra:
        several = command == "factor" and not any(word.startswith("-") for word in extra)
        hint = "; to factor several numbers, put --each before them" if several else ""
        parser.error(f"unrecognized arguments: {' '.join(extra)}{hint}")
    if "numbers" in args or args.a is None:
        if args.width is not None or args.step != 1:
            parser.error("--width and --step are for an interval from A, not a list of numbers")
        args.numbers = getattr(args, "numbers", [])
        args.progress = bool(args.progress)  # a bar would get in the way of someone typing
        return args
    alone = args.b is None and args.width is None
    below = alone and command in _BELOW_ONE_BOUND
    try:
        args.a = (interval_end if below else integer)(args.a)
    except ArgumentTypeError as error:
        parser.error(f"argument {'B' if below else 'A'}: {error}")
    if below and args.step == 1:
        args.a, args.b = 0, max(args.a, 1)
    elif alone and command == "factor" and args.step == 1:
        args.b = args.a + 1
    elif (args.b is None) == (args.width is None):
        parser.error("give the interval either as A B or as A --width W")
    elif args.width is not None:
        if args.width < 0:
            parser.error("--width cannot be negative")
        args.b = args.a + (-args.width if getattr(args, "step", 1) < 0 else args.width)
    return args


def empty_interval(args: Namespace) -> str | None:
    """What to tell someone who may have put a width where B belongs."""
    if "b" not in args or "numbers" in args or args.width is not None:
        return None
    if getattr(args, "step", 1) < 0:
        remark = f"B = {args.b} is not below A = {args.a}, so a negative step gives nothing"
        return None if args.b < args.a else remark
    if args.b > args.a:
        return None
    each = "; to factor both numbers, put --each before them" if args.command == "factor" else ""
    return (
        f"B = {args.b} is not above A = {args.a}, so the interval is empty; B is where it ends, "
        f"and for a width write A --width {args.b if args.b > 0 else 'W'}{each}"
    )
