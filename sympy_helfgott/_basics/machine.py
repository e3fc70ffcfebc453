"""The cores and the memory that this process may use, within its Linux control groups.

A limit on a group binds all the groups below it, and Slurm and systemd set theirs on an ancestor
of the process's own. A file that is absent or unreadable sets no limit.
"""

import os
import re
import time
from collections.abc import Iterator
from functools import lru_cache

_PROCESS = "/proc/self"
_FRESH_SECONDS = 10  # limits can change under a running process, but are too slow to read each call
_UNKNOWN_MEMORY = 2**48


def cores() -> int:
    """How many threads can run at once. A fraction of a core counts as one."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([count or 1, *_core_limits(time.monotonic() // _FRESH_SECONDS)])


def memory() -> int:
    """The bytes of physical memory, or of the lowest hard limit."""
    try:
        size = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        size = 0
    limits = _memory_limits(time.monotonic() // _FRESH_SECONDS)
    return min([size if size > 0 else _UNKNOWN_MEMORY, *limits])


@lru_cache(maxsize=1)
def _core_limits(_moment: float) -> list[int]:
    limits = []
    for folder in _groups("cpu"):
        words = _read(folder, "cpu.max").split() or [  # version 2, or else 1
            _read(folder, "cpu.cfs_quota_us"),
            _read(folder, "cpu.cfs_period_us"),
        ]
        if len(numbers := _positive(words)) == 2:
            quota, period = numbers
            limits.append(-(-quota // period))
    return limits


@lru_cache(maxsize=1)
def _memory_limits(_moment: float) -> list[int]:
    words = []
    for folder in _groups("memory"):
        words.append(_read(folder, "memory.max"))
        if own := _read(folder, "memory.limit_in_bytes"):
            # Version 1 also tells the limit of the ancestors that a container cannot see.
            statistics = _read(folder, "memory.stat")
            words += [own, *re.findall(r"hierarchical_memory_limit (\d+)", statistics)]
    return _positive(words)


def _groups(controller: str) -> Iterator[str]:
    """The folders of this process's group and of its visible ancestors, in either version."""
    paths = {}
    for line in _read(_PROCESS, "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controller in controllers.split(","):
            paths["cgroup"] = path
        elif path and not controllers:
            paths["cgroup2"] = path
    for system, root, top in _mounts(controller):
        if system not in paths:
            continue
        # A container's mount shows only the groups from its root down.
        above, names = _names(root), _names(paths[system])
        below = names[len(above) :]
        if names[: len(above)] == above and ".." not in below:
            for depth in range(len(below) + 1):
                yield os.path.join(top, *below[:depth])


def _mounts(controller: str) -> Iterator[tuple[str, str, str]]:
    """The file system, the root group and the folder of each mount that may hold the controller."""
    for line in _read(_PROCESS, "mountinfo").splitlines():
        mount, _, source = line.partition(" - ")
        system, options = source.partition(" ")[0], source.rpartition(" ")[2].split(",")
        if system == "cgroup2" or (system == "cgroup" and controller in options):
            fields = mount.split(" ")
            if len(fields) >= 5:
                yield system, _unescaped(fields[3]), _unescaped(fields[4])


def _names(path: str) -> list[str]:
    return [name for name in path.split("/") if name]


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _positive(words: list[str]) -> list[int]:
    """Leave out "max" and -1, which mean no limit."""
    return [int(word) for word in words if word.isdecimal() and int(word) > 0]


def _read(folder: str, name: str) -> str:
    try:
        with open(os.path.join(folder, name), "rb") as file:
            return os.fsdecode(file.read()).strip()
    except (OSError, ValueError):
        return ""
