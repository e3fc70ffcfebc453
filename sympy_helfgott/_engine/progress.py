"""Tells a callable or a bar how many integers are done."""

from collections.abc import Iterator
from contextlib import contextmanager

from .options import Report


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


@contextmanager
def progress_of(option: bool | Report, total: int | None) -> Iterator[Progress]:
    if not isinstance(option, bool):
        yield Progress(option, total)
    elif not option:
        yield Progress()
    else:
        from tqdm import tqdm

        with tqdm(total=total, unit="", unit_scale=True) as bar:
            yield Progress(lambda done, _: bar.update(done - bar.n), total)
