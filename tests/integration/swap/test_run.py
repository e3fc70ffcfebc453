"""``sympy-helfgott run`` against ``python`` itself, on the same programs."""

import os
import py_compile
import subprocess
import sys
import zipapp

import pytest

DESCRIBE = """\
import sys, __main__
print(sys.argv, sys.path, __name__, __file__, __package__, __cached__, sep="\\n")
print(__spec__ and __spec__.name, type(__loader__).__name__, type(__builtins__).__name__)
print(sorted(globals()), vars(__main__) is globals())
"""

SWAPPED = """\
import atexit, threading, time
from sympy import sieve
from sympy_helfgott import Sieve

def report(when):
    print(when, isinstance(sieve, Sieve) and sieve._backend, 10**18 + 3 in sieve)

report("main")
atexit.register(report, "exit")
threading.Thread(target=lambda: (time.sleep(0.1), report("thread"))).start()
"""

POOL = """\
import multiprocessing

def square(n):
    return n * n

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(pool.map(square, [2, 3]))
"""


def python(folder, *args):
    done = subprocess.run(
        [sys.executable, *args], cwd=folder, capture_output=True, text=True, timeout=120
    )
    return done.returncode, done.stdout, done.stderr


def run(folder, *args):
    return python(folder, "-m", "sympy_helfgott", "run", *args)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "app").mkdir()
    for name in ("app/__main__.py", "app/script.py"):
        (tmp_path / name).write_text(DESCRIBE)
    os.symlink(tmp_path / "app/script.py", tmp_path / "link.py")
    py_compile.compile(tmp_path / "app/script.py", tmp_path / "compiled.pyc")
    zipapp.create_archive(tmp_path / "app", tmp_path / "app.pyz")
    return tmp_path


@pytest.mark.parametrize(
    "target", ["app/script.py", "./link.py", "compiled.pyc", "app", "app.pyz", "-m app"]
)
def test_the_program_sees_what_python_shows_it(folder, target):
    args = [*target.split(), "one", "--backend", "-m", "--", "two words"]
    expected = python(folder, *args)
    assert expected[0] == 0
    assert run(folder, *args) == expected


def test_an_isolated_python_adds_no_folder_to_the_path(folder):
    expected = python(folder, "-I", "app/script.py")
    assert python(folder, "-I", "-m", "sympy_helfgott", "run", "app/script.py") == expected


@pytest.mark.parametrize(
    ("source", "target", "status"),
    [
        ("raise SystemExit(7)", "p.py", 7),
        ("import sys; sys.exit('no good')", "p.py", 1),
        ("def f():\n    raise ValueError('bad') from KeyError(1)\nf()", "p.py", 1),
        ("def f():\n    raise OSError('bad')\nf()", "-m p", 1),
        ("x = (", "p.py", 1),
        ("import sys\nsys.excepthook = lambda kind, *_: print(kind, sys.argv)\n1 / 0", "p.py", 1),
        ("# coding: latin-1\nprint(ascii('\xe9'))", "p.py", 0),
        ("", "-m absent", 1),
        (POOL, "p.py", 0),
    ],
)
def test_the_program_ends_as_under_python(tmp_path, source, target, status):
    (tmp_path / "p.py").write_text(source + "\n", encoding="latin-1")
    expected = python(tmp_path, *target.split())
    assert expected[0] == status
    assert run(tmp_path, *target.split()) == expected


def test_an_interrupt_shows_the_traceback(tmp_path):
    (tmp_path / "p.py").write_text("raise KeyboardInterrupt\n")
    assert run(tmp_path, "p.py") == (130, *python(tmp_path, "p.py")[1:])


def test_the_swap_lasts_as_long_as_the_process(tmp_path):
    (tmp_path / "p.py").write_text(SWAPPED)
    lines = "main gmpy2 True\nthread gmpy2 True\nexit gmpy2 True\n"
    assert run(tmp_path, "--backend", "gmpy2", "p.py") == (0, lines, "")


@pytest.mark.parametrize(
    ("args", "cause"),
    [(["absent.py"], "absent.py"), (["--backend", "nonesuch", "app/script.py"], "nonesuch")],
)
def test_a_program_that_cannot_start(folder, args, cause):
    status, output, errors = run(folder, *args)
    assert (status, output) == (2, "")
    assert cause in errors
    assert "Traceback" not in errors
