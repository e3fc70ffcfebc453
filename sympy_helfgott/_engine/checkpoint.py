"""Keeps a scan's tally in a file: locked while in use, and replaced atomically."""

import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress

from .checkpoint_format import Contents, dumps, loads
from .legs import Scan
from .tally import Tally

_SAVE_SECONDS = 3.0
_LARGEST = 2**20  # bytes; a real file has about one thousand

# A lock on a file belongs to the whole process, so its threads need this besides.
_in_use: set[str] = set()
_in_use_lock = threading.Lock()


def _forget_parent() -> None:
    global _in_use_lock
    _in_use_lock = threading.Lock()
    _in_use.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parent)


def resume(
    name: object, scan: Scan, proof: bool, tallies: Callable[[Tally], Generator[Tally, None, None]]
) -> Tally:
    """Finish the scan from where the file stands. ``tallies`` does the work."""
    if not isinstance(name, str | os.PathLike):
        raise TypeError(f"checkpoint must be a path, not {name!r}")
    path = os.path.realpath(os.fsdecode(name))
    found = _read(path, scan, proof)
    if found and found.tally.position == scan.b:
        return found.tally  # with no lock, so that a finished file may be read-only
    with _locked(path):
        saved = _read(path, scan, proof) or Contents(scan, proof, Tally.before(scan))
        with closing(tallies(saved.tally)) as work:
            tally = next(work)
            _write(path, saved)  # before any work, so that a full disk shows now
            due = time.monotonic() + _SAVE_SECONDS
            try:
                for tally in work:
                    if tally.position == scan.b or time.monotonic() >= due:
                        _write(path, saved := Contents(scan, proof, tally))
                        due = time.monotonic() + _SAVE_SECONDS
            except BaseException:
                if tally != saved.tally:
                    with suppress(OSError):
                        _write(path, Contents(scan, proof, tally))
                raise
    return tally


def _read(path: str, scan: Scan, proof: bool) -> Contents | None:
    if not os.path.exists(path):
        return None
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > _LARGEST:
            raise ValueError("is not a checkpoint file")
        with open(path, "rb") as file:
            found = loads(file.read())
        if found.scan != scan:
            raise ValueError(f"is for another job: {found.scan}, not {scan}")
        if proof and not found.proof:
            raise ValueError("holds work done without proof=True, so a proof needs a new file")
    except ValueError as error:
        raise ValueError(f"checkpoint {path} {error}") from None
    return found


def _write(path: str, contents: Contents) -> None:
    draft = path + ".tmp"  # the lock makes this name ours
    try:
        with open(draft, "wb") as file:
            file.write(dumps(contents))
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        with suppress(OSError):
            os.unlink(draft)
        raise _unwritable(path, error) from error
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(os.path.dirname(path), os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _unwritable(path: str, error: OSError) -> OSError:
    return OSError(error.errno, f"cannot write the checkpoint: {error.strerror or error}", path)


@contextmanager
def _locked(path: str) -> Iterator[None]:
    """Hold a lock that ends with this process, however it ends, and that no child inherits."""
    busy = ValueError(f"checkpoint {path} is in use by a running scan")
    with _in_use_lock:
        if path in _in_use:
            raise busy
        _in_use.add(path)
    try:
        name = path + ".lock"
        try:
            descriptor = os.open(name, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise _unwritable(path, error) from error
        try:
            try:
                _lock(descriptor)
                # Its last owner may have removed the file between our opening and locking it.
                ours = os.path.samestat(os.fstat(descriptor), os.stat(name))
            except (BlockingIOError, PermissionError, FileNotFoundError):
                ours = False
            if not ours:
                raise busy
            try:
                yield
            finally:
                with suppress(OSError):
                    os.unlink(name)
        finally:
            os.close(descriptor)
    finally:
        _in_use.discard(path)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
