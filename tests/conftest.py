import os
import signal

import pytest

from sympy_helfgott import _kernel

collect_ignore = ["benchmarks", "checks"]


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and the programs that tests start would inherit that.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_generate_tests(metafunc):
    if "instruction_set" in metafunc.fixturenames:
        metafunc.parametrize("instruction_set", _kernel.instruction_sets(), indirect=True)


@pytest.fixture(autouse=True)
def _no_settings_from_outside(monkeypatch):
    for name in list(os.environ):
        if name.startswith("SYMPY_HELFGOTT_"):
            monkeypatch.delenv(name)


@pytest.fixture
def instruction_set(request, monkeypatch, _no_settings_from_outside):
    monkeypatch.setenv("SYMPY_HELFGOTT_ISA", request.param)
    return request.param
