"""Interrupts, threads, forks and memory. What could hang or crash runs in a child process."""

import ctypes.util
import gc
import math
import platform
import random
import subprocess
import sys
import textwrap
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import oracles
import pytest

import sympy_helfgott as sh
from sympy_helfgott._backends import native_pieces
from sympy_helfgott._backends.crew import Crew, Task

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def run(code):
    preamble = textwrap.dedent("""
        import os, resource, signal, threading, time
        import sympy_helfgott as sh
        def kilobytes(field):
            return int(open("/proc/self/status").read().split(field + ":")[1].split()[0])
    """)
    command = [sys.executable, "-c", preamble + textwrap.dedent(code)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    "call",
    [
        "sh.count_primes(0, 10**15, **options)",
        "sh.count_primes(10**30, 10**30 + 10**6, method='helfgott', **options)",
        "sh.count_primes(10**24, 10**24 + 10**6, method='classical', **options)",
        "sh.mobius_sum(10**27, 10**27 + 10**5, method='helfgott', **options)",
        "list(sh.factorint_interval(10**35, 10**35 + 10**6, **options))",
        "sh.mobius_sum(10**60, 10**60 + 1000, **options)",
    ],
)
def test_ctrl_c(call, threads):
    """The delay is counted in the process's own time, which a busy machine does not stretch."""
    delay, threads_left, count = run(f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        options = {{"threads": {threads}}}
        def interrupt():
            global sent
            sent = time.process_time()
            os.kill(os.getpid(), signal.SIGINT)
        timer = threading.Timer(0.4, interrupt)
        timer.start()
        try:
            {call}
        except KeyboardInterrupt:
            delay = (time.process_time() - sent) / {threads}
        timer.join()
        print(delay, threading.active_count(), sh.count_primes(10**12, 10**12 + 10**7, **options))
    """)
    assert float(delay) < 0.5
    assert (threads_left, count) == ("1", "361726")


def test_ctrl_c_while_waiting_for_another_thread_leaves_none_running():
    assert run("""
        from sympy_helfgott._backends.crew import Crew, Task
        signal.signal(signal.SIGINT, signal.default_int_handler)
        both_busy = threading.Barrier(2)
        def step(lo, hi):
            both_busy.wait()
            if threading.current_thread() is not threading.main_thread():
                time.sleep(0.1)
                os.kill(os.getpid(), signal.SIGINT)
                time.sleep(0.2)
        try:
            Crew(2, 0).run(step, [Task(0, 1), Task(1, 2)])
        except KeyboardInterrupt:
            print(threading.active_count())
    """) == ["1"]


@pytest.mark.parametrize("failing", [0, 5])
def test_a_failed_task_stops_the_rest(failing):
    started = []

    def step(lo, hi):
        started.append(lo)
        if lo == failing:
            raise MemoryError

    before = threading.active_count()
    with pytest.raises(MemoryError):
        Crew(3, 0).run(step, (Task(i, i + 1) for i in range(10**7)))
    assert len(started) < 10**6
    assert threading.active_count() == before


def test_work_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(self):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert sh.count_primes(0, 10**8, threads=4) == 5761455


def test_a_dropped_generator_frees_its_threads_and_memory(monkeypatch):
    tables = []
    construct = native_pieces.NativeFactors.__init__

    def remember(self, *arguments):
        construct(self, *arguments)
        tables.append(weakref.ref(self))

    monkeypatch.setattr(native_pieces.NativeFactors, "__init__", remember)
    before = threading.active_count()
    gc.disable()
    try:
        generator = sh.factorint_interval(10**15, math.inf, method="helfgott", threads=4)
        assert next(generator) == {2: 15, 5: 15}
        assert threading.active_count() == before
        assert any(table() for table in tables)
        del generator
        assert not any(table() for table in tables)
    finally:
        gc.enable()


def test_many_threads_at_once():
    def job(seed):
        a = random.Random(seed).randrange(10**13)
        options = {"threads": 1 + seed % 3, "method": oracles.METHODS[seed % 4]}
        return sh.count_primes(a, a + 10**6, **options), sh.mobius_sum(a, a + 10**4, **options)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(job, range(32))) == list(map(job, range(32)))


@linux_only
def test_fork_while_threads_sieve():
    statuses = run("""
        half_read = sh.primerange_interval(10**12, 10**12 + 10**7, threads=2)
        next(half_read)
        threading.Thread(target=lambda: sh.mobius_sum(1, 10**14, threads=2), daemon=True).start()
        for _ in range(8):
            time.sleep(0.02)
            if not (child := os.fork()):
                signal.alarm(60)
                right = len(list(half_read)) == 361725 and sh.mobius_sum(1, 10**7 + 1) == 1037
                os._exit(0 if right else 1)
            print(os.waitpid(child, 0)[1], flush=True)
    """)
    assert statuses == ["0"] * 8


def test_exit_while_a_daemon_thread_sieves():
    code = """
        threading.Thread(target=lambda: sh.mobius_sum(1, 10**14, threads=2), daemon=True).start()
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)
        at_shutdown = Slow()
        print(time.sleep(0.2))
    """
    assert run(code) == ["None"]


@linux_only
@pytest.mark.parametrize("threads", [1, 2])
def test_failed_allocation(threads):
    outcomes = run(f"""
        sh.count_primes(1, 100)
        room = 1024 * kilobytes("VmSize") + 150 * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (room, room))
        options = dict(method="helfgott", max_memory=2**36, threads={threads})
        for call in (
            lambda: sh.count_primes(10**26, 10**26 + 10**11, **options),
            lambda: sh.mobius_sum(10**26, 10**26 + 10**10, **options),
            lambda: next(sh.factorint_interval(10**26, 10**26 + 10**8, **options)),
            lambda: list(sh.factorint_interval(1, 10**7, threads={threads})),
            lambda: list(sh.primerange_interval(1, 10**10, threads={threads})),
        ):
            try:
                call()
            except MemoryError:
                print("refused")
        print(sh.count_primes(1, 10**6))
    """)
    assert outcomes == ["refused"] * 5 + ["78498"]


@linux_only
@pytest.mark.parametrize(
    ("call", "mebibytes"),
    [
        ("sh.count_primes(10**17, 10**17 + 10**9, **options)", 12),
        ("sh.mobius_sum(10**17, 10**17 + 3 * 10**7, **options)", 16),
        ("sh.mertens_scan(1, 2 * 10**8, **options)", 8),
        ("sum(1 for _ in sh.primerange_interval(10**8, **options))", 4),
        ("sum(1 for _ in sh.factorint_interval(10**17, 10**17 + 2 * 10**6, **options))", 16),
        ("sum(1 for _ in sh.factorint_interval(-(10**9), 10**6 - 10**9, **options))", 16),
        ("sum(1 for _ in sh.factorint_interval(1, 200000, backend='gmpy2', **options))", 8),
    ],
)
def test_peak_memory(call, mebibytes):
    (growth,) = run(f"""
        options = dict(max_memory={mebibytes} * 2**20, threads=2)
        sh.count_primes(10**20, 10**20 + 10), sh.count_primes(1, 10, backend="gmpy2")
        before = kilobytes("VmHWM")
        {call}
        print(kilobytes("VmHWM") - before)
    """)
    assert int(growth) <= 1024 * mebibytes


@pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="the modes are numbered so"
)
@pytest.mark.parametrize("mode", [0x400, 0x800, 0xC00], ids=["down", "up", "toward zero"])
def test_a_directed_rounding_mode_changes_no_result(mode):
    def results():
        a, b = 10**13, 10**13 + 20000
        found = [sh.mertens_scan(1, 10**4, reciprocal=True).reciprocal_sum]
        for method in oracles.METHODS:
            for function in sh.primerange_interval, sh.mobius_range, sh.factorint_interval:
                found.append(list(function(a, b, method=method, threads=2)))
        return found

    libm, expected = ctypes.CDLL(ctypes.util.find_library("m")), results()
    assert libm.fesetround(mode) == 0
    try:
        assert results() == expected
        assert libm.fegetround() == mode
    finally:
        libm.fesetround(0)


def test_importing_changes_nothing_and_loads_nothing_heavy():
    loaded = run("""
        import sys
        sh.mobius_sum(1, 100)
        print(*{"sympy", "gmpy2", "numpy", "tqdm", "entrypoints"} & set(sys.modules))
    """)
    assert loaded == []
