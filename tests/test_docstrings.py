"""The examples in the docstrings, of the package as it is imported: installed or in place."""

import doctest
import importlib
import pkgutil

import pytest

import sympy_helfgott as sh

MODULES = [
    "sympy_helfgott",
    *(
        module.name
        for module in pkgutil.walk_packages(sh.__path__, "sympy_helfgott.")
        if "._kernel." not in module.name and not module.name.endswith("__main__")
    ),
]
EXAMPLES = [
    test
    for name in MODULES
    for test in doctest.DocTestFinder().find(importlib.import_module(name))
    if test.examples
]


@pytest.mark.parametrize("test", EXAMPLES, ids=lambda test: test.name)
def test_example(test):
    assert doctest.DocTestRunner().run(test).failed == 0


def test_every_public_function_has_an_example():
    shown = {test.name.rpartition(".")[2] for test in EXAMPLES}
    assert set(sh.__all__) - shown == {"sieve"}
