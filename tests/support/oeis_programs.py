"""Runs the programs of Chai Wah Wu's package OEISsequences, with and without the swap.

Each run is a fork of a process that has imported everything and computed nothing.
"""

import ast
import atexit
import gc
import importlib
import inspect
import os
import pickle
import re
import resource
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import warnings
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

import gmpy2
import sympy

import sympy_helfgott as sh
from sympy_helfgott import ntheory

# What it imports besides sympy and gmpy2, which must stay ours.
PACKAGES = ["OEISsequences==0.2.6.2.4", "num2words", "unidecode", "networkx", "bitarray"]
PACKAGES += ["python-sat", "six"]
ABOUT_PRIMES = {*ntheory.__all__, "sieve"}
MOST_TERMS = 10**6
MOST_MEMORY = 4 * 2**30


class Run(NamedTuple):
    terms: list  # with their types; an exception is the last of them
    seconds: float  # up to the last term


class _OutOfTime(BaseException):
    pass


def load(folder=None):
    """The module, from this folder or from a new installation."""
    if folder is None:
        folder = tempfile.mkdtemp(prefix="oeis-")
        atexit.register(shutil.rmtree, folder)
        pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-compile"]
        subprocess.run([*pip, "--target", folder, *PACKAGES], check=True)
    sys.path.append(str(folder))
    module = importlib.import_module("oeis_sequences.OEISsequences")
    with sh.installed(functions=True):  # for its imports
        pass
    gc.freeze()
    return module


def programs(module):
    """The names of those that reach sympy's number theory, themselves or through others."""
    tree = ast.parse(Path(module.__file__).read_text(encoding="utf-8"))
    uses = {node.name: _global_names(node) for node in _definitions(tree.body)}
    ours = [getattr(sympy, name) for name in ABOUT_PRIMES]
    reaching = {
        name
        for name, thing in vars(module).items()
        if any(thing is one for one in ours) or _is_number_theory(name, thing)
    }
    while more := {name for name, used in uses.items() if used & reaching} - reaching:
        reaching |= more
    return sorted(name for name in reaching if re.fullmatch(r"A\d{6}(_gen|_T)?", name))


def _definitions(statements):
    for node in statements:
        if isinstance(node, ast.FunctionDef):
            yield node
        elif isinstance(node, ast.If):
            yield from _definitions(node.body + node.orelse)


def _global_names(function):
    names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
    return {one.id for one in names} - {one.id for one in names if isinstance(one.ctx, ast.Store)}


def _is_number_theory(name, thing):
    """The rest of what factors or tests inside sympy."""
    home = getattr(thing, "__module__", None) or ""
    return (
        name in ABOUT_PRIMES
        or (home.startswith("sympy.ntheory.residue") and "symbol" not in name)
        or name in ("core", "antidivisors", "antidivisor_count", "udivisors", "udivisor_sigma")
    )


def can_start_at(program, first):
    parameters = list(inspect.signature(program).parameters)
    return first == 1 or parameters in (["n"], ["startvalue"])


def _terms(name, program, first):
    if name.endswith("_gen"):
        yield from program() if first == 1 else program(first)
    elif name.endswith("_T"):
        yield from (program(n, k) for n in count(1) for k in range(1, n + 1))
    else:
        yield from map(program, count(first))


def run(module, name, first, seconds, most=MOST_TERMS, swap=None):
    """The terms that come within the time. ``swap`` has the arguments of `install`."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            with os.fdopen(writer, "wb") as pipe:
                pickle.dump(_compute(module, name, first, seconds, most, swap), pipe)
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader, "rb") as pipe:
        # One step of a program may be too long for a signal to enter.
        data = pipe.read() if select.select([pipe], [], [], 3 * seconds + 2)[0] else b""
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    return Run(*pickle.loads(data)) if data else Run([], seconds)


def _compute(module, name, first, seconds, most, swap):
    def stop(*_):
        raise _OutOfTime

    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    warnings.simplefilter("ignore")
    sys.stdout = None
    if swap is not None:
        sh.install(**swap)
    signal.signal(signal.SIGPROF, stop)
    terms, ended = [], 0.0
    try:
        try:
            signal.setitimer(signal.ITIMER_PROF, seconds)
            start = time.perf_counter()
            for term in islice(_terms(name, getattr(module, name), first), most):
                ended = time.perf_counter() - start
                terms.append(term)
        except (MemoryError, RecursionError):  # these depend on the way taken
            pass
        except Exception as error:
            terms.append(error)
        signal.setitimer(signal.ITIMER_PROF, 0)
    except _OutOfTime:
        pass
    return [_described(term) for term in terms], ended


def _described(term):
    if isinstance(term, Exception):
        return "raises", type(term).__name__
    if inspect.isgenerator(term):  # its repr holds an address
        return ("generator",)
    if isinstance(term, list | tuple):
        return type(term).__name__, [_described(part) for part in term]
    whole = isinstance(term, int | gmpy2.mpz | sympy.Integer)
    return type(term).__name__, int(term) if whole else repr(term)


def compare(theirs, ours):
    """None if the runs agree, or what differs. sympy's ``mpz`` may have become an ``int``."""
    for index, (expected, found) in enumerate(zip(theirs.terms, ours.terms, strict=False)):
        if found != expected and (expected[0], found) != ("mpz", ("int", expected[1])):
            return f"term {index}: {found} for sympy's {expected}"
    if len(ours.terms) < len(theirs.terms):
        return f"only {len(ours.terms)} of {len(theirs.terms)} terms in the time"
    return None
