"""Interrupts, threads, forks and memory. What could hang or crash runs in a child process."""

import _thread
import ctypes.util
import dis
import gc
import math
import platform
import random
import subprocess
import sys
import textwrap
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import oracles
import pytest

import sympy_helfgott as sh
from sympy_helfgott._backends.contract import thread_pool
from sympy_helfgott._backends.contract.thread_pool import Task, ThreadPool
from sympy_helfgott._backends.native import pieces

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def run(code):
    preamble = textwrap.dedent("""
        import _thread, os, resource, signal, threading, time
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
        "sh.count_primes(0, 10**15, method='classical', **options)",
        "sh.count_primes(0, 10**18, method='combinatorial', **options)",
        "sh.liouville_sum(1, 10**17, method='combinatorial', **options)",
        "sh.count_primes(10**30, 10**30 + 10**6, method='helfgott', **options)",
        "sh.count_primes(10**24, 10**24 + 10**6, method='classical', **options)",
        "sh.mobius_sum(10**27, 10**27 + 10**5, method='helfgott', **options)",
        "list(sh.factorint_interval(10**35, 10**35 + 10**6, **options))",
        "sh.mobius_sum(10**60, 10**60 + 1000, **options)",
    ],
)
def test_ctrl_c(call, threads):
    """Times are the process's own, which a busy machine does not stretch.

    So the interrupt meets the job, and not an import. If it lands in the ``eval`` by which a module
    makes a named tuple, CPython exits as if by SIGINT even though the exception was caught.
    """
    delay, threads_left, count = run(f"""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        options = {{"threads": {threads}}}
        def interrupt():
            global sent
            while time.process_time() < due:
                time.sleep(0.01)
            sent = time.process_time()
            os.kill(os.getpid(), signal.SIGINT)
        due, timer = time.process_time() + 0.4, threading.Thread(target=interrupt)
        timer.start()
        try:
            {call}
        except KeyboardInterrupt:
            delay = (time.process_time() - sent) / {threads}
        timer.join()
        print(delay, 1 + _thread._count(), sh.count_primes(10**12, 10**12 + 10**7, **options))
    """)
    assert float(delay) < 0.5
    assert (threads_left, count) == ("1", "361726")


def test_ctrl_c_while_waiting_for_another_thread_leaves_none_running():
    assert run("""
        from sympy_helfgott._backends.contract.thread_pool import ThreadPool, Task
        signal.signal(signal.SIGINT, signal.default_int_handler)
        both_busy = threading.Barrier(2)
        def step(lo, hi):
            both_busy.wait()
            if threading.get_ident() != threading.main_thread().ident:
                time.sleep(0.1)
                os.kill(os.getpid(), signal.SIGINT)
                time.sleep(0.2)
        try:
            ThreadPool(2, 0).run(step, [Task(0, 1), Task(1, 2)])
        except KeyboardInterrupt:
            print(1 + _thread._count())
    """) == ["1"]


@pytest.mark.parametrize("failing", [0, 5])
def test_a_failed_task_stops_the_rest(failing):
    started = []

    def step(lo, hi):
        started.append(lo)
        if lo == failing:
            raise MemoryError

    before = _thread._count()
    with pytest.raises(MemoryError):
        ThreadPool(3, 0).run(step, (Task(i, i + 1) for i in range(10**7)))
    assert len(started) < 10**6
    assert _thread._count() == before


def test_work_goes_on_when_no_thread_can_start(monkeypatch):
    def refuse(*_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_thread, "start_new_thread", refuse)
    assert sh.count_primes(0, 10**8, method="classical", threads=4) == 5761455


def test_work_goes_on_when_a_thread_dies_as_it_starts(monkeypatch):
    monkeypatch.setattr(_thread, "start_new_thread", lambda *_: 1)
    assert sh.count_primes(0, 10**8, method="classical", threads=4) == 5761455


def test_work_goes_on_when_a_thread_cannot_prepare():
    def prepare():
        raise MemoryError

    tasks = [Task(i, i + 1) for i in range(5)]
    assert ThreadPool(3, 0, prepare=prepare).run(max, tasks) == [1, 2, 3, 4, 5]


def test_interrupts_at_every_line_leave_no_thread():
    """One interrupt at each line in turn that the caller runs, and a second at each line after."""

    def interrupted(first, second):
        lines = 0

        def trace(frame, event, argument):
            nonlocal lines
            if frame.f_code.co_filename != thread_pool.__file__:
                return None
            # Python checks for no signal at a `try:`, which is an instruction that does nothing.
            if event == "line" and frame.f_code.co_code[frame.f_lasti] != dis.opmap["NOP"]:
                lines += 1
                if lines in (first, first + second):
                    raise Interrupt
            return trace

        class Interrupt(KeyboardInterrupt):
            pass

        def trace_again(frame, event, argument):  # Python drops a tracer that has raised
            if sys.gettrace() is None and frame.f_code.co_filename == thread_pool.__file__:
                sys.settrace(trace)
                frame.f_trace = trace

        before = _thread._count()
        sys.setprofile(trace_again)
        try:
            ThreadPool(3, 0).run(lambda lo, hi: time.sleep(0.0005), [Task(0, 1)] * 4)
        except Interrupt:
            return lines
        else:
            assert lines < first
        finally:
            sys.setprofile(None)
            sys.settrace(None)
            assert _thread._count() == before, (first, second)

    first = twice = 0
    while interrupted(first := first + 1, 0):
        for second in range(1, 30, 4):
            twice += (interrupted(first, second) or 0) >= first + second
    assert first > 80
    assert twice > 200


def test_a_storm_of_interrupts_leaves_no_thread():
    assert run("""
        import random
        from sympy_helfgott._backends.contract.thread_pool import ThreadPool, Task
        due, left, rng = 0, set(), random.Random(1)
        def interrupt(*_):
            global due
            if due:
                due -= 1
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, interrupt)
        for _ in range(1500):
            try:
                try:
                    due = 2
                    signal.setitimer(0, rng.uniform(1e-6, 8e-4), rng.uniform(2e-5, 2e-4))
                    ThreadPool(3, 0).run(lambda lo, hi: time.sleep(2e-4), [Task(0, 1)] * 4)
                finally:
                    due = 0
            except KeyboardInterrupt:
                due = 0
            signal.setitimer(0, 0)
            left.add(_thread._count())
        print(*left)
    """) == ["0"]


def test_a_dropped_generator_frees_its_threads_and_memory(monkeypatch):
    tables = []
    construct = pieces.NativeFactors.__init__

    def remember(self, *arguments):
        construct(self, *arguments)
        tables.append(weakref.ref(self))

    monkeypatch.setattr(pieces.NativeFactors, "__init__", remember)
    before = _thread._count()
    gc.disable()
    try:
        generator = sh.factorint_interval(10**15, math.inf, method="helfgott", threads=4)
        assert next(generator) == {2: 15, 5: 15}
        assert _thread._count() == before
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
        sieve = dict(method="classical", threads=2)
        threading.Thread(target=lambda: sh.mobius_sum(1, 10**14, **sieve), daemon=True).start()
        for _ in range(8):
            time.sleep(0.02)
            if not (child := os.fork()):
                signal.alarm(60)
                right = len(list(half_read)) == 361725
                right &= sh.mobius_sum(1, 10**7 + 1, **sieve) == 1037
                os._exit(0 if right else 1)
            print(os.waitpid(child, 0)[1], flush=True)
    """)
    assert statuses == ["0"] * 8


_PAUSE_UNTIL_SHUTDOWN = """
        paused = threading.Event()
        def pause(sleep=time.sleep):
            paused.set()
            sleep(0.2)
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.4)
        import sys
        sys.at_shutdown = Slow()
        threading.Thread(target=work, daemon=True).start()
        print(paused.wait(60))
"""


def test_exit_while_a_daemon_thread_imports_the_kernel():
    code = """
        from sympy_helfgott import _kernel
        def watch(frame, event, function, inside=[]):
            if event == "c_call" and function.__name__ == "exec_dynamic":
                inside += [1] * ("_portable" in repr(frame.f_locals["args"]))
            elif inside and not paused.is_set():
                pause()
        def work():
            sys.setprofile(watch)
            _kernel.load()
    """
    assert run(code + _PAUSE_UNTIL_SHUTDOWN) == ["True"]


def test_exit_while_the_kernel_calls_back_on_a_daemon_thread():
    code = """
        from sympy_helfgott import _kernel
        def work():
            lookup = _kernel.load().FactorLookup(lambda numbers, count: pause() or count, 2**64)
            for n in range(10**12, 10**12 + 1000):
                lookup.divisors(n, True, 10**4)
    """
    assert run(code + _PAUSE_UNTIL_SHUTDOWN) == ["True"]


def test_exit_while_a_daemon_thread_sieves():
    code = """
        sieve = dict(method="classical", threads=2)
        threading.Thread(target=lambda: sh.mobius_sum(1, 10**14, **sieve), daemon=True).start()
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
@pytest.mark.parametrize("threads", [1, 3])
def test_every_cap_on_the_address_space_ends_in_the_answer_or_memory_error(threads):
    outcomes = run(f"""
        sh.count_primes(1, 100)
        def hoard():
            kept = []
            for factors in sh.factorint_interval(1, 10**7, threads={threads}):
                kept.append((factors, bytes(4000)))
        def count():
            assert sh.count_primes(10**15, 10**15 + 10**8, threads={threads}) == 2893937
        for kibibytes in [*range(0, 36_000, 2_048), *range(36_000, 220_000, 16_000), 102_400]:
            if not (child := os.fork()):
                signal.alarm(60)
                room = 1024 * (kilobytes("VmSize") + kibibytes)
                resource.setrlimit(resource.RLIMIT_AS, (room, room))
                for job in count, hoard:
                    try:
                        job()
                    except MemoryError:
                        pass
                os._exit(0)
            print(os.waitpid(child, 0)[1], flush=True)
    """)
    assert outcomes == ["0"] * 31


@linux_only
@pytest.mark.parametrize(
    ("call", "mebibytes"),
    [
        ("sh.count_primes(10**17, 10**17 + 10**9, **options)", 12),
        ("sh.mobius_sum(10**17, 10**17 + 3 * 10**7, **options)", 16),
        ("sh.mertens_scan(1, 2 * 10**8, **options)", 8),
        ("sh.mertens_scan(10**12, 10**12 + 10**8, start=0, **options)", 16),
        ("sh.mobius_sum(10**13, 10**13 + 4 * 10**9, step=1001, **options)", 8),
        ("sum(1 for _ in sh.factorint_interval(10**12, 10**11, step=-(10**6) - 1, **options))", 8),
        ("sum(1 for _ in sh.primerange_interval(10**8, 0, step=-1, **options))", 4),
        ("sum(1 for _ in sh.smooth_numbers(1, 10**7, 10**5, **options))", 8),
        ("sh.count_primes(0, 10**14, **options)", 3),
        ("sh.liouville_sum(1, 10**12, **options)", 4),
        ("sh.count_primes(0, 10**11, backend='gmpy2', **options)", 8),
        ("sh.mobius_sum(1, 10**10, backend='gmpy2', **options)", 8),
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
        found += [sh.count_primes(0, 10**12), sh.liouville_sum(1, 10**10)]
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
