"""Gaps, joined across the edges of pieces."""

from collections.abc import Iterator

from ..._backends.contract.pieces import Primes
from ..request.request import Request
from . import stream


def gaps(request: Request, min_gap: int) -> Iterator[list[tuple[int, int]]]:
    last: list[int] = []

    def read(piece: Primes) -> list[tuple[int, int]]:
        ends = piece.gap_ends(min_gap)
        if not ends:
            return []
        pairs = iter([*last, *ends] if last else ends[1:])
        last[:] = ends[-1:]
        # The piece's last prime has no partner yet, and zip leaves it out.
        return [(p, q - p) for p, q in zip(pairs, pairs, strict=False) if q - p >= min_gap]

    return stream.primes(request._replace(min_gap=min_gap), read)
