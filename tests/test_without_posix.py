"""The package runs with all that Windows lacks taken out of Python, and without the kernel."""

import subprocess
import sys

PROGRAM = """
import importlib, os, pkgutil, select, signal, sys, time, types
import subprocess, multiprocessing  # these choose their own way by the real system

for name in "fcntl", "termios", "resource", "pwd", "grp", "pty", "tty", "syslog":
    sys.modules[name] = None
lacking = {
    os: "fork forkpty register_at_fork sched_getaffinity sysconf getuid geteuid getpgid setsid "
    "killpg mkfifo nice wait pread pwrite lockf fdatasync chown O_DIRECTORY O_NONBLOCK O_CLOEXEC",
    select: "poll epoll POLLOUT POLLERR POLLHUP",
    signal: "alarm setitimer pause pthread_kill pthread_sigmask siginterrupt sigwait",
    time: "clock_gettime",
}
for module, names in lacking.items():
    for name in names.split():
        vars(module).pop(name, None)
for name in signal.Signals.__members__:
    if name not in ("SIGABRT", "SIGFPE", "SIGILL", "SIGINT", "SIGSEGV", "SIGTERM"):
        delattr(signal, name)

import sympy_helfgott as sh
from sympy_helfgott import _kernel

def no_kernel():
    raise ImportError("the compiled kernel is not built")

_kernel.instruction_sets = no_kernel
for module in pkgutil.walk_packages(sh.__path__, "sympy_helfgott."):
    if "._kernel._" not in module.name and not module.name.endswith(("__main__", "plots")):
        importlib.import_module(module.name)

from sympy_helfgott._cli.main import main
from sympy_helfgott._engine.scanning import checkpoint

locks = []
checkpoint.sys = types.SimpleNamespace(platform="win32")
sys.modules["msvcrt"] = types.SimpleNamespace(locking=lambda *call: locks.append(call), LK_NBLCK=2)
assert sh.plan("primes", 1, 100).backend == "gmpy2"
for line in "count 1e6", "primes 10", "factor --each 12", "mertens 1 1001 --checkpoint scan.json":
    assert main(line.split()) == 0, line
assert locks and os.path.exists("scan.json")
with sh.installed():
    import sympy
    print(sympy.prime(1000))
"""


def test_nothing_needs_fcntl_fork_or_posix_signals(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    lines = done.stdout.splitlines()
    assert (lines[:6], lines[-1]) == (["78498", "2", "3", "5", "7", "12: 2 2 3"], "7919")
