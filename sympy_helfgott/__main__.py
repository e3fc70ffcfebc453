"""``python -m sympy_helfgott`` is the ``sympy-helfgott`` command."""

import sys

from ._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
