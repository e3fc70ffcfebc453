"""Carry out a command: call the library and hand its results to a format."""

import math
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count

from .._api import buffers, patterns, ranges, scans
from .._api.arithmetic import FUNCTIONS
from .._api.gaps import GapScan, gap_scan
from .._api.plans import plan
from .._api.smooth import smooth_numbers
from .._backends.registry import available_backends
from .._engine.request.bounds import count_terms
from .._engine.request.options import Options, ScanOptions
from .._integration.checks.report import Report
from . import formats
from .cluster import dask_executor
from .console import Console, open_console

_GAP_FIELDS = ("gap", "count", "first", "merit", "maximal", "max_merit")


def execute(args: Namespace) -> bool:
    """Run any command but ``run``. Return false if it is a check that found a fault."""
    if args.command == "resume":
        from .resume import original_command

        args = original_command(args)
    with open_console(args.output, args.progress) as console:
        if args.command == "backends":
            return _backends(args, console)
        options = _options(args, console)
        if args.command == "check":
            from .._integration.checks.crosscheck import crosscheck

            return _show(crosscheck(args.a, args.b, args.sample, args.seed, **options), console)
        if args.command == "plan":
            console.write(formats.record(args.format, _plan(args, options)))
        elif getattr(args, "plot", None):
            _plot(args, options)
        elif getattr(args, "summary", False):
            with _scan_options(args, options) as all_options:
                scan = gap_scan(args.a, args.b, **all_options)
            console.write(formats.records(args.format, _GAP_FIELDS, _gap_rows(scan)))
        elif args.command in ("count", "mertens") or any(map(vars(args).get, ("sum", "count"))):
            console.write(formats.record(args.format, _scan(args, options)))
        else:
            console.watch_reader()
            console.write(_listing(args, options))
    return True


def factor_each(args: Namespace) -> bool:
    """Run ``factor`` on a list of numbers. Return false if it had to leave any out."""
    from .each import Factoring

    with open_console(args.output, args.progress) as console:
        factoring = Factoring(args, _options(args, console), console)
        factoring.run()
    return not factoring.bad_words


def _options(args: Namespace, console: Console) -> Options:
    return Options(
        backend=args.backend,
        method=args.method,
        proof=args.proof,
        threads=args.threads,
        max_memory=args.max_memory,
        progress=console.progress,
    )


def _listing(args: Namespace, options: Options) -> Iterator[bytes]:
    a, b, style = args.a, args.b, args.format
    if args.command == "primes":
        return formats.column(style, "p", buffers.prime_lines(a, b, args.step, **options))
    if args.command == "factor":
        factors = ranges.factorint_interval(
            a, b, args.limit, multiple=True, step=args.step, **options
        )
        return formats.factorizations(style, zip(count(a, args.step), factors))
    if args.command == "smooth":
        numbers = smooth_numbers(a, b, args.bound, step=args.step, **options)
        return formats.table(style, ["n"], zip(numbers))
    if args.command == "gaps":
        return formats.table(style, ["p", "gap"], ranges.prime_gaps(a, b, args.min_gap, **options))
    if args.command == "tuplets":
        firsts = patterns.prime_tuplets(a, b, args.pattern, **options)
        return formats.table(style, ["p"], zip(firsts))
    if args.command == "forms":
        return formats.table(style, ["n"], zip(patterns.prime_forms(a, b, args.forms, **options)))
    first = a + count_terms(a, 1, args.step) * args.step if args.step > 0 else a
    power = [args.k] if "k" in args else []
    name = args.command.replace("-", "_")
    values = FUNCTIONS[name].range(first, b, *power, step=args.step, **options)
    return formats.table(style, ["n", name], zip(count(first, args.step), values))


@contextmanager
def _scan_options(args: Namespace, common: Options) -> Iterator[ScanOptions]:
    options = ScanOptions(**common, checkpoint=args.checkpoint, executor=None)
    with ExitStack() as stack:
        if args.scheduler is not None:
            options["executor"] = stack.enter_context(dask_executor(args.scheduler))
        yield options


def _scan(args: Namespace, common: Options) -> formats.Record:
    with _scan_options(args, common) as options:
        if args.command == "count":
            return {"count": scans.count_primes(args.a, args.b, step=args.step, **options)}
        if args.command == "tuplets":
            return {"count": patterns.count_tuplets(args.a, args.b, args.pattern, **options)}
        if args.command == "forms":
            return {"count": patterns.count_forms(args.a, args.b, args.forms, **options)}
        if args.command == "mobius":
            return {"sum": scans.mobius_sum(args.a, args.b, step=args.step, **options)}
        if args.command == "liouville":
            return {"sum": scans.liouville_sum(args.a, args.b, step=args.step, **options)}
        return _mertens(args, options)


def _mertens(args: Namespace, options: ScanOptions) -> formats.Record:
    if args.liouville:
        scan = scans.liouville_scan(args.a, args.b, args.start, **options)
    else:
        scan = scans.mertens_scan(args.a, args.b, args.start, args.reciprocal, **options)
    names = ("value", "minimum", "argmin", "maximum", "argmax", "max_ratio", "argmax_ratio")
    fields = {name: getattr(scan, name) for name in names}
    if args.reciprocal:
        fields |= formats.enclosure("reciprocal_sum", scan.reciprocal_sum, digits=20)
        fields |= formats.enclosure("max_reciprocal", scan.max_reciprocal, digits=17)
        fields["argmax_reciprocal"] = scan.argmax_reciprocal
    return fields


def _gap_rows(scan: GapScan) -> Iterator[formats.Row]:
    maximal = set(scan.maximal)
    for gap, p in scan.first.items():
        merit = gap / math.log(p)
        yield gap, scan.counts[gap], p, merit, (p, gap) in maximal, p == scan.argmax_merit


def _plan(args: Namespace, options: Options) -> formats.Record:
    chosen = plan(args.kind, args.a, args.b, **options)
    fields = {name: getattr(chosen, name) for name in ("backend", "method", "proven", "memory")}
    # JSON has no infinity.
    fields["seconds"] = float(f"{chosen.seconds:.2g}") if math.isfinite(chosen.seconds) else None
    return fields


def _plot(args: Namespace, options: Options) -> None:
    try:
        from . import plots
    except ImportError as error:
        raise ImportError(
            f"--plot needs matplotlib ({error}); run: pip install matplotlib"
        ) from None
    if args.command == "gaps":
        plots.draw_gaps(args.plot, args.a, args.b, args.min_gap, options)
    else:
        plots.draw_sum(args.plot, args.liouville, args.a, args.b, args.start, options)


def _backends(args: Namespace, console: Console) -> bool:
    if args.check is not None:
        from .._integration.checks.conformance import check_backend

        return _show(check_backend(args.check), console)
    from .versions import report

    console.write(f"{name}: {about}\n".encode() for name, about in available_backends().items())
    console.write([f"\n{report()}".encode()])
    return True


def _show(report: Report, console: Console) -> bool:
    console.write([f"{report}\n".encode()])
    return report.ok
