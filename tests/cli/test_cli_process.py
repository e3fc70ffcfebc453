"""The command as a process: pipes, signals, terminals, and the programs that it runs."""

import contextlib
import fcntl
import json
import os
import pty
import signal
import struct
import subprocess
import sys
import termios

import pytest

from sympy_helfgott._cli.arguments import _COMMANDS, parse

COMMAND = [sys.executable, "-m", "sympy_helfgott"]


def run(*args, **keywords):
    return subprocess.run([*COMMAND, *args], capture_output=True, text=True, timeout=60, **keywords)


@contextlib.contextmanager
def started(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    with subprocess.Popen([*COMMAND, *line.split()], stdout=stdout, stderr=stderr) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("command", _COMMANDS)
def test_every_help_has_examples_that_parse(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        parse([command, "--help"])
    examples = capsys.readouterr().out.split("examples:\n")[1].splitlines()
    assert examples
    for example in examples:
        assert parse(example.split("|")[0].split()[1:]).command == command


@pytest.mark.parametrize(
    ("line", "status", "out"),
    [
        ("primes 4", 0, "2\n3\n"),
        ("count 100 --progress", 0, "25\n"),
        ("count 9 3", 0, "0\n"),
        ("count inf", 2, ""),
        ("factor --each ten 4", 2, "4: 2 2\n"),
    ],
)
def test_a_closed_stderr_changes_no_result(line, status, out):
    result = run(*line.split(), preexec_fn=lambda: os.close(2))
    assert (result.returncode, result.stdout) == (status, out)


def test_help_imports_nothing_heavy():
    result = run("mertens", "--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"sympy", "gmpy2", "numpy", "tqdm", "matplotlib", "distributed"}


@pytest.mark.parametrize(
    ("line", "first"),
    [("primes 0 inf", b"2\n"), ("factor 4 inf", b"4: 2 2\n"), ("mobius 0 inf", b"1 1\n")],
)
def test_a_closed_pipe_ends_quietly(line, first):
    with started(line) as process:
        assert process.stdout.readline() == first
        process.stdout.close()
        assert process.wait(30) == 141
        assert process.stderr.read() == b""


def test_a_rare_result_arrives_at_once_and_ctrl_c_is_quiet():
    # The next solution is above 10^19, so the buffer never fills.
    with started("tuplets 0 inf --pattern 0,2,6,8,12,18,20,26,30,32,36,42,48,50,56") as process:
        assert process.stdout.readline() == b"11\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
        assert process.stderr.read() == b""


def test_a_bar_appears_on_a_terminal_for_a_long_job_only():
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with open(screen, "rb", buffering=0) as reader, open(terminal, "wb") as writer:
        with started("count 0 100", writer, writer) as process:
            assert process.wait(30) == 0
            assert reader.read(1000) == b"25\r\n"
        with started("count 0 1e14 --method classical", stderr=writer) as process:
            assert b"%|" in reader.read(1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
            assert process.stdout.read() == b""


def test_a_bar_can_be_forced():
    result = run("count", "0", "1e6", "--progress")
    assert result.stdout == "78498\n"
    assert "100%" in result.stderr


def test_run_passes_arguments_and_status_untouched(tmp_path):
    (tmp_path / "program.py").write_text(
        "import json, sys\nprint(json.dumps(sys.argv[1:]))\nsys.exit(7)\n"
    )
    arguments = ["--", "--help", "-m", "x", "--backend", "absent", "", "1,5"]
    for target in (["program.py"], ["--backend", "gmpy2", "-m", "program"]):
        result = run("run", *target, *arguments, cwd=tmp_path)
        assert (result.returncode, json.loads(result.stdout)) == (7, arguments)


@pytest.mark.parametrize("line", ["run absent.py", "run --backend absent -m this"])
def test_run_refuses_what_is_absent(tmp_path, line):
    result = run(*line.split(), cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "absent" in result.stderr
    assert "Traceback" not in result.stderr


def test_run_leaves_the_program_its_exceptions_and_limits(tmp_path):
    (tmp_path / "program.py").write_text("str(10**5000)\n")
    result = run("run", "program.py", cwd=tmp_path)
    assert result.returncode == 1
    assert "Traceback" in result.stderr
    assert result.stderr.splitlines()[-1].startswith("ValueError: Exceeds the limit")


@pytest.mark.parametrize(
    "line",
    [
        "check 1 100 --backend faulty",
        pytest.param("backends --check faulty", marks=pytest.mark.slow),
    ],
)
def test_a_wrong_backend_exits_with_1(tmp_path, line):
    (tmp_path / "faulty.py").write_text(
        "from sympy import factorint\n"
        "class Backend:\n"
        "    def factors(self, a, b):\n"
        "        return [{n: 1} if n == 49 else factorint(n) for n in range(a, b)]\n"
    )
    metadata = tmp_path / "faulty-1.dist-info"
    metadata.mkdir()
    (metadata / "entry_points.txt").write_text(
        "[sympy_helfgott.backends]\nfaulty = faulty:Backend\n"
    )
    result = run(*line.split(), cwd=tmp_path)
    assert (result.returncode, result.stderr) == (1, "")
    assert "49" in result.stdout
