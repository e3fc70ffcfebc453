"""Read words from standard input as they arrive, whichever system saved them."""

import codecs
import os
import select
import sys
from collections.abc import Iterable, Iterator
from itertools import chain

_READ_BYTES = 2**18
_SPACES = b" \t\n\v\f\r"


def arriving() -> Iterator[bytes]:
    """Yield whatever standard input holds, without waiting for more."""
    if sys.stdin is None:
        raise ValueError("there is no number to factor, and standard input is closed")
    while True:
        try:
            chunk = os.read(0, _READ_BYTES)
        except BlockingIOError:  # another program has left it non-blocking
            select.select([0], [], [])
            continue
        except OSError as error:
            raise OSError(f"cannot read standard input: {error.strerror}") from None
        if not chunk:
            return
        yield chunk


def whole_words(chunks: Iterable[bytes]) -> Iterator[bytes]:
    r"""Yield the text in UTF-8, cut only between words, each as soon as it is known to have ended.

    >>> list(whole_words([b"12 1", b"5\r\n18"]))
    [b'12 ', b'15\r\n', b'18']
    """
    begun: list[bytes] = []
    for chunk in _as_utf8(iter(chunks)):
        if end := max(map(chunk.rfind, _SPACES)) + 1:
            yield _without_marks(b"".join([*begun, chunk[:end]]))
            begun.clear()
        begun.append(chunk[end:])
    yield _without_marks(b"".join(begun))


def _without_marks(text: bytes) -> bytes:
    """Files that were joined have a byte-order mark each, which then parts two words."""
    return text.replace(codecs.BOM_UTF8, b" ")


def _as_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head = b""
    while len(head) < 2:
        if (chunk := next(chunks, None)) is None:
            break
        head += chunk
    # With no byte-order mark, UTF-16 shows by the zero byte of its first character.
    if head.startswith(codecs.BOM_UTF16_LE) or head[1:2] == b"\0":
        encoding = "utf-16-le"
    elif head.startswith((codecs.BOM_UTF16_BE, b"\0")):
        encoding = "utf-16-be"
    else:
        return chain([head], chunks)
    return map(str.encode, codecs.iterdecode(chain([head], chunks), encoding, "replace"))
