"""Keeps a scan's state in a file: locked while in use, and replaced atomically."""

import errno
import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager, suppress

from ..._basics.warn import warn
from .checkpoint_format import Contents, dumps, loads
from .state import ScanState
from .summaries import Scan

_SAVE_SECONDS = 3.0
_LARGEST = 2**20  # bytes, besides the digits of its integers; most files have about one thousand
_LARGEST_WITH_LISTS = 2**28  # of gaps, forms or offsets
_HELD = (errno.EACCES, errno.EAGAIN, errno.EDEADLK)  # any other error means that locks do not work
_CANNOT_SYNC = (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP)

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
    name: str | os.PathLike[str],
    scan: Scan,
    proof: bool,
    states: Callable[[ScanState], Generator[ScanState, None, None]],
) -> ScanState:
    """Finish the scan from where the file stands. ``states`` does the work."""
    path = _path(name)
    found = _read(path, scan, proof)
    if found and found.state.position == scan.b:
        return found.state  # with no lock, so that a finished file may be read-only
    with _locked(path) as alone:
        # Two scans that no lock keeps apart must not write into one draft.
        draft = f"{path}.tmp" if alone else f"{path}.{os.urandom(4).hex()}.tmp"
        first = _read(path, scan, proof) or Contents(scan, proof, ScanState.before(scan))
        saved = first.state
        with closing(states(saved)) as work:
            state = next(work)
            _write(path, draft, first)  # before any work, so that a full disk shows now
            due = time.monotonic() + _SAVE_SECONDS
            try:
                for state in work:
                    if state.position == scan.b or time.monotonic() >= due:
                        _write(path, draft, Contents(scan, proof, state))
                        saved, due = state, time.monotonic() + _SAVE_SECONDS
            except BaseException:
                if state != saved:
                    with suppress(OSError):
                        _write(path, draft, Contents(scan, proof, state))
                raise
    return state


def require_usable(name: str | os.PathLike[str], scan: Scan, proof: bool) -> None:
    """Raise what `resume` would before any work. A scan with no start matches that of any file."""
    path = _path(name)
    found = _read(path, scan, proof)
    if found is None or found.state.position != scan.b:
        with _locked(path):  # which also shows that the folder can be written
            pass


def contents_of(name: str) -> Contents | None:
    """What the file holds, for whichever job, or None if there is no such file."""
    return _load(_path(name), _LARGEST_WITH_LISTS)


def _path(name: str | os.PathLike[str]) -> str:
    return os.path.realpath(os.fsdecode(name))


def _load(path: str, largest: int) -> Contents | None:
    if not os.path.exists(path):
        return None
    try:
        if not os.path.isfile(path) or os.path.getsize(path) > largest:
            raise ValueError("is not a checkpoint file")
        with open(path, "rb") as file:
            return loads(file.read())
    except ValueError as error:
        raise ValueError(f"checkpoint {path} {error}") from None


def _read(path: str, scan: Scan, proof: bool) -> Contents | None:
    """The file as one of this scan, which may end later than the scan that wrote it."""
    lists = scan.name == "gap_scan" or scan.forms or scan.pattern
    found = _load(path, (_LARGEST_WITH_LISTS if lists else _LARGEST) + 16 * scan.b.bit_length())
    if found is None:
        return None
    start = None if scan.start is None else found.scan.start
    if found.scan._replace(b=max(found.scan.b, scan.b), start=start) != scan:
        raise ValueError(f"checkpoint {path} is for another job: {found.scan}, not {scan}")
    if proof and not found.proof:
        raise ValueError(
            f"checkpoint {path} holds work done without proof=True, so a proof needs a new file"
        )
    return Contents(scan, found.proof, found.state.extended(found.scan.b, scan.b))


def _write(path: str, draft: str, contents: Contents) -> None:
    try:
        with open(draft, "wb") as file:
            file.write(dumps(contents))
            file.flush()
            _sync(file.fileno())
        os.replace(draft, path)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError):
            raise _unwritable(path, error) from error
        raise
    with suppress(OSError):  # not every system can sync a folder
        folder = os.open(os.path.dirname(path), os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def _unwritable(path: str, error: OSError) -> OSError:
    return OSError(error.errno, f"cannot write the checkpoint: {error.strerror or error}", path)


@contextmanager
def _locked(path: str) -> Iterator[bool]:
    """Hold a lock that ends with this process, however it ends, and that no child inherits.

    Yield False if the file system has no locks.
    """
    busy = ValueError(f"checkpoint {path} is in use by a running scan")
    with _in_use_lock:
        if path in _in_use:
            raise busy
        _in_use.add(path)
    name, descriptor, ours = path + ".lock", None, None
    try:
        try:
            descriptor = os.open(name, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise _unwritable(path, error) from error
        ours, fault = _claim(descriptor, name)
        if not ours:
            raise busy
        if fault:
            warn(
                f"checkpoint {path} cannot be locked ({fault.strerror or fault}), so the scan goes "
                "on without a lock; see that no other scan uses this file"
            )
        yield fault is None
    finally:
        try:
            with suppress(OSError):
                if descriptor is None:  # an interrupt may have come just as the file was made
                    descriptor = os.open(name, os.O_RDWR)
                if ours or (ours is None and _claim(descriptor, name)[0]):
                    os.unlink(name)
            if descriptor is not None:
                os.close(descriptor)
        finally:
            _in_use.discard(path)


def _claim(descriptor: int, name: str) -> tuple[bool, OSError | None]:
    """Whether no other process holds the lock file, and why it could not be locked, if so."""
    try:
        _lock(descriptor)
    except OSError as error:
        return (False, None) if error.errno in _HELD else (True, error)
    try:
        # Its last owner may have removed the file between our opening and locking it.
        return os.path.samestat(os.fstat(descriptor), os.stat(name)), None
    except (FileNotFoundError, PermissionError):
        return False, None


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
