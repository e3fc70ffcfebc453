"""Signals that ask the command to stop."""

import fcntl
import json
import os
import pty
import signal
import struct
import subprocess
import sys
import termios
import threading
import time
from contextlib import contextmanager

import pytest

from sympy_helfgott._cli import files
from sympy_helfgott._cli.main import main
from sympy_helfgott._cli.signals import Stopped, stopping_like_ctrl_c
from sympy_helfgott._engine.scanning import checkpoint, sections, state

SIGNALS = [
    signal.SIGTERM,
    signal.SIGHUP,
    signal.SIGUSR1,
    signal.SIGUSR2,
    signal.SIGXCPU,
    signal.SIGALRM,
]
SCAN = "mobius 1 1e6+1 --sum --max-memory 256K --checkpoint scan.json -o out.txt"


@pytest.fixture(autouse=True)
def _default_signals_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sections, "_SECTION_SECONDS", 0)
    before = {number: signal.signal(number, signal.SIG_DFL) for number in SIGNALS}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@contextmanager
def started(line, **streams):
    with subprocess.Popen(
        [sys.executable, "-m", "sympy_helfgott", *line.split()], **streams
    ) as job:
        try:
            yield job
        finally:
            job.kill()


def wait_until(ready):
    deadline = time.monotonic() + 60
    while not ready():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def signal_after(monkeypatch, owner, name, call, number=signal.SIGTERM):
    """Send the signal as that call of the function ends, and as every later one does."""
    function, calls = getattr(owner, name), []

    def wrapped(*arguments):
        result = function(*arguments)
        calls.append(arguments)
        if len(calls) >= call:
            assert signal.getsignal(number) != signal.SIG_DFL
            signal.raise_signal(number)
        return result

    monkeypatch.setattr(owner, name, wrapped)
    return calls


def position():
    with open("scan.json") as file:
        return int(json.load(file)["state"]["position"])


@pytest.mark.parametrize("number", SIGNALS)
def test_the_last_save_is_made_although_the_signal_comes_again(monkeypatch, tmp_path, number):
    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "_SAVE_SECONDS", 1000)
        sections = signal_after(patch, state.ScanState, "after", 3, number)
        signal_after(patch, checkpoint, "dumps", 2, number)
        assert main(SCAN.split()) == 128 + number
    assert signal.getsignal(number) == signal.SIG_DFL
    assert os.listdir() == ["scan.json"]
    assert position() == sections[1][1].b
    assert main(SCAN.split()) == 0
    assert (tmp_path / "out.txt").read_text() == "212\n"


@pytest.mark.parametrize(
    ("owner", "name"), [(files, "_create"), (os, "open"), (checkpoint, "_lock"), (os, "fsync")]
)
def test_a_signal_as_a_file_is_made_leaves_none(monkeypatch, owner, name):
    signal_after(monkeypatch, owner, name, 1)
    assert main(SCAN.split()) == 143
    assert os.listdir() == []


def test_a_save_that_the_signal_breaks_is_made_again(monkeypatch):
    monkeypatch.setattr(checkpoint, "_SAVE_SECONDS", 0)
    saves = signal_after(monkeypatch, checkpoint, "dumps", 2)
    assert main(SCAN.split()) == 143
    assert os.listdir() == ["scan.json"]
    assert position() == saves[1][0].state.position > 1


def test_an_ignored_signal_stays_ignored(monkeypatch, tmp_path):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal_after(monkeypatch, state.ScanState, "after", 1, signal.SIGHUP)
    assert main(SCAN.split()) == 0
    assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN


def test_the_signal_outranks_an_error_while_stopping():
    def job():
        with stopping_like_ctrl_c():
            try:
                signal.raise_signal(signal.SIGTERM)
            except KeyboardInterrupt:
                raise BrokenPipeError from None

    with pytest.raises(Stopped):
        job()


def test_the_command_runs_on_another_thread(tmp_path):
    thread = threading.Thread(target=main, args=[SCAN.split()])
    thread.start()
    thread.join()
    assert (tmp_path / "out.txt").read_text() == "212\n"


def test_a_process_ends_quietly():
    with started("count 0 1e14 --checkpoint scan.json -o out", stderr=subprocess.PIPE) as job:
        wait_until(lambda: os.path.exists("scan.json"))
        job.terminate()
        assert (job.wait(30), job.stderr.read()) == (143, b"")
    assert os.listdir() == ["scan.json"]


def test_a_reader_that_does_not_read_cannot_hold_the_process():
    with started("mobius 1 inf", stdout=subprocess.PIPE) as job:

        def full():
            before = fcntl.ioctl(job.stdout, termios.FIONREAD, bytes(4))
            time.sleep(0.2)
            return bytes(4) != before == fcntl.ioctl(job.stdout, termios.FIONREAD, bytes(4))

        wait_until(full)
        job.terminate()
        assert job.wait(30) == 143


def test_a_terminal_that_hangs_up():
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    line = "count 0 1e14 --progress --checkpoint scan.json"
    with started(line, stdout=terminal, stderr=terminal) as job:
        os.close(terminal)
        os.read(screen, 1000)
        os.close(screen)
        job.send_signal(signal.SIGHUP)
        assert job.wait(30) == 129
    assert os.listdir() == ["scan.json"]


def test_run_leaves_the_signal_to_the_program(tmp_path):
    (tmp_path / "program.py").write_text("import signal\nsignal.raise_signal(signal.SIGTERM)\n")
    with started("run program.py") as job:
        assert job.wait(60) == -signal.SIGTERM
