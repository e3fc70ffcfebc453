"""Turns ``resume FILE`` into the command that wrote the file."""

from argparse import Namespace

from .._engine.scanning.checkpoint import contents_of

# For each scan, the command and the flags that ask for it.
_COMMANDS: dict[str, dict[str, object]] = {
    "count_primes": {"command": "count"},
    "mobius_sum": {"command": "mobius", "sum": True},
    "liouville_sum": {"command": "liouville", "sum": True},
    "mertens_scan": {"command": "mertens", "liouville": False},
    "liouville_scan": {"command": "mertens", "liouville": True},
    "gap_scan": {"command": "gaps", "summary": True},
    "count_forms": {"command": "forms", "count": True},
    "count_tuplets": {"command": "tuplets", "count": True},
}


def original_command(args: Namespace) -> Namespace:
    contents = contents_of(args.checkpoint)
    if contents is None:
        raise ValueError(f"checkpoint {args.checkpoint} does not exist")
    scan = contents.scan
    if scan.name not in _COMMANDS:
        raise ValueError(
            f"checkpoint {args.checkpoint} is for {scan.name!r}, which needs a newer sympy_helfgott"
        )
    if args.to is not None and args.to < scan.b:
        raise ValueError(f"--to {args.to} is below B = {scan.b} of the file; a scan can only go on")
    job = {**scan._asdict(), **_COMMANDS[scan.name], "b": scan.b if args.to is None else args.to}
    # Work without a proof would mark the whole file as unproven.
    return Namespace(**{**vars(args), **job, "proof": args.proof or contents.proof})
