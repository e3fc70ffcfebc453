"""The scans that count the finds of a search.

The position of ``count_forms`` is n. That of ``count_tuplets`` is a tuplet's last prime, so that
what lies below a position does not depend on where the scan ends.
"""

from collections.abc import Iterator

from ..planning.searches import SearchPlanner
from ..request.request import Request
from ..request.search import Search, tuplet_search
from ..streaming import finds
from ..streaming.progress import Progress
from .summaries import Scan, Summary, Walk

_SECTION_SECONDS = 0.5  # long enough to repay a summary and its journey


def sections(scan: Scan, request: Request, longest: float, widest: int | None) -> Iterator[Request]:
    """Refuse the request now, or cut it into sections."""
    planner = SearchPlanner(_search(scan, request), longest, widest)

    def cut() -> Iterator[Request]:
        start = request.a
        for end in planner.section_ends(_SECTION_SECONDS):
            yield request._replace(a=start, b=(start := end + _lead(scan)))
        if start != request.b:
            yield request._replace(a=start)

    return cut()


def summarize(scan: Scan, request: Request, progress: Progress | None = None) -> Summary:
    """Plan and do one section. This is what a worker runs."""
    assert request.b is not None
    search, progress = _search(scan, request), progress or Progress()
    total, skipped = 0, request.b - request.a
    for part in SearchPlanner(search, examines=False).parts(ramp=False):
        total += sum(piece.count() for piece in finds.pieces(search, part, progress))
        skipped -= part.b - part.a
    progress.finish(skipped)
    return Summary(request.a, request.b, Walk(total, [], []))


def _lead(scan: Scan) -> int:
    """How far the position is ahead of n."""
    return scan.pattern[-1] if scan.pattern else 0


def _search(scan: Scan, request: Request) -> Search:
    if scan.pattern is None:
        assert scan.forms is not None
        return Search(scan.forms, request.a, request.b, request.settings)
    whole = tuplet_search(scan.pattern, scan.a, request.b, request.settings)
    return whole._replace(a=max(whole.a, request.a - _lead(scan)))
