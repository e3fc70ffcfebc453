import multiprocessing
import os
import pickle
import random
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache

import pytest

import sympy_helfgott as sh
from sympy_helfgott._engine.scanning import executors, sections

END = 3 * 10**8


@cache
def local_answer():
    return sh.mertens_scan(1, END)


@pytest.fixture(autouse=True)
def _short_legs(monkeypatch):
    monkeypatch.setattr(sections, "_SECTION_SECONDS", 0.01)


class Unruly(ThreadPoolExecutor):
    """Finishes its tasks in a random order, and notes what travels."""

    def __init__(self, workers):
        super().__init__(workers)
        self.rng, self.futures, self.most_in_flight, self.sizes = random.Random(1), [], 0, []

    def submit(self, function, *arguments):
        def work(delay):
            time.sleep(delay)
            answer = pickle.dumps(function(*pickle.loads(pickle.dumps(arguments))))
            self.sizes.append(len(answer))
            return pickle.loads(answer)

        self.futures.append(super().submit(work, self.rng.uniform(0, 0.03)))
        self.most_in_flight = max(self.most_in_flight, sum(not f.done() for f in self.futures))
        return self.futures[-1]


def kill_midway(process_id):
    def progress(done, total):
        if done > total / 3 and not killed:
            killed.append(os.kill(process_id(), signal.SIGKILL))

    killed = []
    return progress, killed


def test_any_order_of_completion_with_little_in_flight():
    with Unruly(4) as executor:
        scan = sh.mertens_scan(1, END, executor=executor, progress=lambda *_: None)
    assert scan == local_answer()
    assert len(executor.futures) > 20
    assert executor.most_in_flight <= 12
    assert max(executor.sizes) < 3000


def test_a_failing_worker_is_an_error_and_keeps_the_checkpoint(tmp_path):
    class Failing(Unruly):
        def submit(self, function, *arguments):
            return super().submit(divmod if len(self.futures) == 9 else function, *arguments)

    path = tmp_path / "scan.json"
    with Failing(2) as executor, pytest.raises(TypeError, match="divmod"):
        sh.mertens_scan(1, END, executor=executor, checkpoint=path)
    done = []
    resumed = sh.mertens_scan(1, END, checkpoint=path, progress=lambda n, _: done.append(n))
    assert resumed == local_answer()
    assert done[0] > 10**6


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert sh.count_primes(10**18, 10**18 + 10**8 + 1, executor=pool) == 2414886  # primesieve
        assert sh.liouville_sum(1, 10**7 + 1, executor=pool) == -842  # OEIS A090410
        assert sh.mobius_sum(5, 5, executor=pool) == 0
        progress, killed = kill_midway(lambda: pool.submit(os.getpid).result())
        with pytest.warns(RuntimeWarning, match="executor broke"):
            assert sh.mertens_scan(1, END, executor=pool, progress=progress) == local_answer()
    assert killed


def test_tasks_in_flight_are_sized_by_the_cluster(monkeypatch):
    from distributed import Client

    with Client(
        n_workers=1,
        threads_per_worker=7,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
    ) as client:
        submit, sent, before_first_result = client.submit, [], []
        monkeypatch.setattr(client, "submit", lambda *a, **k: sent.append(a) or submit(*a, **k))

        def progress(done, total):
            if done:
                before_first_result.append(len(sent))

        for executor in client, client.get_executor(pure=False):
            sent.clear(), before_first_result.clear()
            with monkeypatch.context() as patch:
                patch.setattr(sections, "_SECTION_SECONDS", 0)
                options = {"executor": executor, "progress": progress, "max_memory": 2**17}
                assert sh.mobius_sum(1, 10**6 + 1, **options) == 212
            assert before_first_result[0] == 3 * 7


@pytest.mark.parametrize("name", ["_max_workers", "max_workers", "num_workers"])
def test_other_executors_tell_their_size(name):
    assert executors.count_workers(type("Pool", (), {name: 37})()) == 37


def test_a_dask_cluster_that_loses_a_worker():
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        progress, killed = kill_midway(lambda: min(client.run(os.getpid).values()))
        executor = client.get_executor(pure=False)
        assert sh.mertens_scan(1, END, executor=executor, progress=progress) == local_answer()
    assert killed
