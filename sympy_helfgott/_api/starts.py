"""The sum from which a scan of M(x) or L(x) sets out."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._backends.contract.block import Kind
from .._backends.contract.counting import Counter
from .._basics.digits import to_text
from .._basics.warn import warn
from .._engine.planning.counting import counting_for, sieving_seconds
from .._engine.planning.refusals import HOPELESS, duration
from .._engine.request.bounds import integer
from .._engine.request.options import Options, ScanOptions, check
from .._engine.request.request import Request
from .._engine.scanning.sections import run_scan
from .._engine.scanning.summaries import Scan
from .._engine.streaming.counting import run_counting

if TYPE_CHECKING:
    from .._engine.request.options import Settings

# Finding the start earns a warning if it takes these seconds, and so many times the scan's.
_LONG, _FAR_LONGER = 10, 10
_TOO_LONG = 3600
_ADVICE = "if you know it, pass it as start (--start on the command line)"


def start_of(kind: Kind, a: int, b: int, given: object, options: Options) -> int:
    """The sum of the signs below ``a``, for a scan of ``[a, b)`` where ``1 <= a <= b``."""
    if given is None:
        return _find(kind, a, b, check(options, scan=True)) if a > 1 else 0
    start = integer(given, "start")
    if abs(start) >= a:
        raise ValueError(
            f"start is a sum of {to_text(a - 1)} signs, so it cannot be {to_text(start)}"
        )
    return start


def _find(kind: Kind, a: int, b: int, settings: Settings) -> int:
    wanted = f"the sum up to a - 1 = {to_text(a - 1)}"
    if a > Counter.limit:
        raise ValueError(f"start, {wanted}, is needed, as it is found only below 2^64; {_ADVICE}")
    scanning = sieving_seconds(Request(kind, a, b, settings))
    # A callable is told of the scan's own integers only.
    options = ScanOptions(
        backend=settings.backend,
        threads=settings.threads,
        max_memory=settings.max_memory,
        progress=settings.progress is True,
    )
    try:
        counting = counting_for(kind, 1, a, 1, options)
    except ValueError as error:
        raise ValueError(f"to find {wanted}, {error}; {_ADVICE}") from None
    below = Request(kind, 1, a, settings._replace(method=None, proof=False))
    seconds = counting.seconds if counting else sieving_seconds(below)
    name = f"{kind}_sum"
    if seconds > max(_LONG, _FAR_LONGER * scanning):
        message = f"finding {wanted} takes {duration(seconds)}, far longer than the scan; {_ADVICE}"
        if seconds > max(_TOO_LONG, HOPELESS * scanning):
            raise ValueError(f"{message}, or find it once with {name}(1, a)")
        warn(message)
    return run_counting(counting) if counting else run_scan(Scan(name, 1, a), kind, options).value
