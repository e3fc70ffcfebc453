"""Write a file without putting its earlier contents at risk."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """Write to ``PATH.PID.part``, which takes the place of ``path`` only on success.

    After a failure the part stays, unless it is empty: it may hold hours of work.
    """
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe is not replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    part = f"{target}.{os.getpid()}.part"
    try:
        _create(part, path)
        with open(part, "wb") as stream:
            if os.path.exists(target):
                shutil.copymode(target, part)
            yield stream
        os.replace(part, target)
    except BaseException:
        with suppress(OSError):  # it may not have been made
            if os.path.getsize(part) == 0:
                os.remove(part)
        raise


def _create(part: str, path: str) -> None:
    """Create the empty part. An error names ``path``, which is the name that the user knows."""
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    try:
        open(part, "wb").close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
