"""The ``sympy-helfgott`` command."""
