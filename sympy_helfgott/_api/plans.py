"""Tells how a job would run."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from .._backends.contract.block import Kind
from .._basics.digits import shown
from .._basics.public import public
from .._engine.planning.counting import counting_for
from .._engine.planning.planner import Planner
from .._engine.request import options as option_checks
from .._engine.request.bounds import interval, open_interval
from .._engine.request.request import Request

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._engine.request.options import ScanOptions


@public
class Plan(NamedTuple):
    """How a job would run. On a long interval, the backend and method are those at its top."""

    backend: str
    method: str
    proven: bool
    memory: int
    seconds: float


@public
def plan(
    kind: Kind | Literal["count", "sum"], a: object, b: object, **options: Unpack[ScanOptions]
) -> Plan:
    """Say how ``[a, b)`` would be sieved, without sieving it.

    Parameters
    ----------
    kind : {"primes", "factors", "mobius", "count", "sum"}
        The last two stand for `count_primes` and `mobius_sum`, which may do without a sieve.
    a, b : real numbers
    **options
        As for the job itself. What the job would refuse, this refuses.

    Returns
    -------
    Plan
        ``backend``, ``method``, whether every prime is sure to be ``proven``, the working
        ``memory`` in bytes, and a rough estimate of the ``seconds``.

    Examples
    --------
    >>> from sympy_helfgott import plan
    >>> job = plan("primes", 10**30, 10**30 + 1000)
    >>> job.method, job.proven
    ('partial', False)
    >>> plan("count", 0, 10**12).method
    'combinatorial'
    """
    if kind not in ("primes", "factors", "mobius", "count", "sum"):
        error = ValueError if isinstance(kind, str) else TypeError
        raise error(
            f"kind must be 'primes', 'factors', 'mobius', 'count' or 'sum', not {shown(kind)}"
        )
    if kind == "count" or kind == "sum":
        kind = "primes" if kind == "count" else "mobius"
        a, b = interval(a, b)
        if counting := counting_for(kind, max(a, 1), max(a, 1, b), 1, options):
            seconds = counting.seconds if counting.request.width else 0.0
            method = option_checks.COMBINATORIAL
            return Plan(counting.backend.name, method, True, counting.memory, seconds)
    settings = option_checks.check(options, scan=True)
    start, end = open_interval(a, b)
    width = None if end is None else max(0, end - start)
    if kind == "factors" and start < 0 and width != 0:  # -n is factored as n is
        if end is None:  # it has no top, but may be refused for its negative part
            Planner(Request(kind, 1, 1 - start, settings))
        start, end = (1, None) if end is None else (max(1, 1 - end), max(1 - start, end))
    start = max(start, 1)
    planner = Planner(Request(kind, start, None if end is None else max(end, start + 1), settings))
    step = planner.last_step(planner.best_step(start))
    # Any job may have narrow blocks, which "auto" tests: the first of a generator, those of a
    # checkpoint or a worker, and the last. So the method of a typical block promises nothing.
    sure = settings.method in ("classical", "helfgott") or (end is not None and end <= 2**64)
    return Plan(
        step.backend.name,
        step.block.method,
        settings.proof or width == 0 or (sure and step.backend.proves_below is not None),
        planner.memory(step),
        planner.seconds(step) if width != 0 else 0.0,
    )
