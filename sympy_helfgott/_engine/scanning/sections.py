"""Runs a scan section by section, here or on an executor, and keeps its checkpoint."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from ..._backends.contract.block import Kind
from ..planning.block_sizes import Step
from ..planning.planner import Planner
from ..request import options as option_checks
from ..request.bounds import count_terms
from ..request.request import Request
from ..streaming.progress import progress_of
from . import searches
from .executors import count_workers, summaries_from
from .state import RATIOS_FROM, ScanState
from .summaries import Scan, summarize, summarize_rounds

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..request.options import ScanOptions

_SECTION_SECONDS = 0.5  # long enough to repay a summary and its journey
_CHECKPOINT_BLOCK_SECONDS = 3.0


def run_scan(scan: Scan, kind: Kind, options: ScanOptions) -> ScanState:
    request = _request(scan, kind, options)
    executor, path = options.get("executor"), options.get("checkpoint")
    states = _search_states if scan.forms or scan.pattern else _states
    if path is None:
        work = states(scan, request, ScanState.before(scan), executor, math.inf)
        return deque(work, maxlen=1).pop()

    from . import checkpoint

    return checkpoint.resume(
        path,
        scan,
        request.settings.proof,
        lambda state: states(scan, request, state, executor, _CHECKPOINT_BLOCK_SECONDS),
    )


def refuse_early(scan: Scan, kind: Kind, options: ScanOptions) -> None:
    """Raise what `run_scan` would, whatever the start, which may take an hour to find."""
    request = _request(scan, kind, options)
    Planner(request)
    if (path := options.get("checkpoint")) is not None:
        from . import checkpoint

        checkpoint.require_usable(path, scan, request.settings.proof)


def _request(scan: Scan, kind: Kind, options: ScanOptions) -> Request:
    settings = option_checks.check(options, scan=True)
    if options.get("executor") is not None and options.get("threads") is None:
        settings = settings._replace(threads=1)  # the executor has a worker for each core
    return Request(kind, scan.a, scan.b, settings, step=scan.step)


def _states(
    scan: Scan, request: Request, state: ScanState, executor: Executor | None, longest: float
) -> Generator[ScanState, None, None]:
    """The state as given, once the request is known to be feasible, then after each section."""
    stops = [scan.b]
    if scan.start is not None and state.position < RATIOS_FROM < scan.b:
        stops.insert(0, RATIOS_FROM)
    done = count_terms(scan.a, state.position, scan.step)
    starts = [scan.a + done * scan.step, *stops]
    left = count_terms(starts[0], scan.b, scan.step)
    share = None if executor is None else -(-left // count_workers(executor))
    planners = [
        Planner(request._replace(a=a, b=b), longest, share)
        for a, b in zip(starts, stops, strict=False)
    ]
    yield state
    sections = (section for planner in planners for section in _sections(planner, share))
    with progress_of(request.settings.progress, request.width) as progress:
        progress.finish(done)
        if executor is None:
            for section in sections:
                yield (state := state.after(summarize_rounds(scan, section, progress)))
            return
        quiet = request._replace(settings=request.settings._replace(progress=False))
        parts = (
            quiet._replace(a=section[0][0].block.a, b=section[-1][-1].block.b)
            for section in sections
        )
        with closing(summaries_from(scan, parts, executor, progress, summarize)) as summaries:
            for summary in summaries:
                yield (state := state.after(summary))


def _search_states(
    scan: Scan, request: Request, state: ScanState, executor: Executor | None, longest: float
) -> Generator[ScanState, None, None]:
    """`_states` for a scan that counts the finds of a search."""
    share = None if executor is None else -(-(scan.b - state.position) // count_workers(executor))
    left = request._replace(a=state.position, settings=request.settings._replace(progress=False))
    parts = searches.sections(scan, left, longest, share)
    yield state
    with progress_of(request.settings.progress, request.width) as progress:
        progress.finish(state.position - scan.a)
        if executor is None:
            summaries = (searches.summarize(scan, part, progress) for part in parts)
        else:
            summaries = summaries_from(scan, parts, executor, progress, searches.summarize)
        with closing(summaries):
            for summary in summaries:
                yield (state := state.after(summary))


def _sections(planner: Planner, widest: int | None) -> Iterator[list[list[Step]]]:
    section: list[list[Step]] = []
    seconds, width = 0.0, 0
    for steps in planner.rounds(ramp=False):
        section.append(steps)
        seconds += sum(step.seconds for step in steps) / steps[0].threads
        width += sum(step.width for step in steps)
        if seconds >= _SECTION_SECONDS or (widest and width >= widest):
            yield section
            section, seconds, width = [], 0.0, 0
    if section:
        yield section
