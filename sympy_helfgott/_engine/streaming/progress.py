"""Tells a callable or a bar how many integers are done."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..request.options import Report

# tqdm computes in floats, and no run reaches the end of a wider interval anyway.
_WIDEST_BAR = 10**27


class Progress:
    def __init__(self, report: Report | None = None, total: int | None = None) -> None:
        self._report, self._total = report, total
        self._finished = 0
        self._shown = -1

    def finish(self, count: int) -> None:
        """This many more integers are done."""
        self._finished += count
        self.expect(0)

    def expect(self, count: int) -> None:
        """The work under way is worth about this many."""
        if self._report and self._finished + count > self._shown:
            self._shown = self._finished + count
            self._report(self._shown, self._total)


def bar_total(total: int | None) -> int | None:
    """The end of a bar, or None for a bar that only counts."""
    return total if total is not None and total < _WIDEST_BAR else None


@contextmanager
def progress_of(option: bool | Report, total: int | None) -> Iterator[Progress]:
    if not isinstance(option, bool):
        yield Progress(option, total)
    elif not option:
        yield Progress()
    else:
        from tqdm import tqdm

        with tqdm(total=bar_total(total), unit="", unit_scale=True) as bar:
            yield Progress(lambda done, _: bar.update(done - bar.n), total)
