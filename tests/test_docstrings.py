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


def examples_in(module):
    """With those of what it defines under the package's name, which the finder would pass over."""
    tests = doctest.DocTestFinder(recurse=module is not sh.ntheory).find(module)  # not sympy's
    for name, thing in vars(module).items():
        if name in sh.__all__ and callable(thing) and thing.__module__ == "sympy_helfgott":
            tests += doctest.DocTestFinder().find(
                thing, f"sympy_helfgott.{name}", False, {name: thing}
            )
    return [test for test in tests if test.examples]


EXAMPLES = {
    test.name: test for name in MODULES for test in examples_in(importlib.import_module(name))
}.values()


@pytest.mark.parametrize("test", list(EXAMPLES), ids=lambda test: test.name)
def test_example(test):
    assert doctest.DocTestRunner().run(test).failed == 0


def test_every_public_function_has_an_example():
    shown = {test.name.rpartition(".")[2] for test in EXAMPLES}
    assert set(sh.__all__) - shown == {"sieve"}
