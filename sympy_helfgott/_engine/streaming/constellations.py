"""Gaps and tuplets, joined across the edges of pieces."""

from collections.abc import Iterator
from itertools import chain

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


def tuplets(request: Request, distances: list[int]) -> Iterator[list[int]]:
    """The primes that have a prime at each of these ascending, positive distances."""
    reach = distances[-1] if distances else 0
    waiting: list[int] = []  # the primes whose tuplet would end in a later piece

    def read(piece: Primes) -> list[int]:
        near = set(chain(waiting, piece.between(piece.a, min(piece.b, piece.a + reach))))
        found = [p for p in waiting if all(p + distance in near for distance in distances)]
        waiting[:] = [p for p in waiting if p + reach >= piece.b]
        waiting.extend(piece.between(max(piece.a, piece.b - reach), piece.b))
        return found + piece.tuplets(distances) if reach < piece.b - piece.a else found

    return stream.primes(request, read)
