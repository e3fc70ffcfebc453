"""The six algorithms of Helfgott's "An improved sieve of Eratosthenes", in exact arithmetic.

The functions keep the paper's names, argument order and closed intervals.

=========  ===================================================  ===================
Algorithm  Functions                                            File
=========  ===================================================  ===================
1, 6       ``new_seg_siev``, ``new_seg_siev_fac``               ``_improved.py``
2, 3       ``simple_siev``, ``simple_seg_siev``,                ``_classical.py``
           ``sub_seg_siev``, ``seg_siev``
4          ``dioph_appr``, and the loop that 1 and 6 share      ``_diophantine.py``
5          ``sub_seg_siev_fac``, ``seg_siev_fac``               ``_factoring.py``
=========  ===================================================  ===================

Examples
--------
>>> from sympy_helfgott.paper import new_seg_siev
>>> n, delta = 10**12, 10**4
>>> sum(new_seg_siev(n, delta, 2.5))
672
"""

from ._classical import seg_siev, simple_seg_siev, simple_siev, sub_seg_siev
from ._diophantine import dioph_appr
from ._factoring import seg_siev_fac, sub_seg_siev_fac
from ._improved import new_seg_siev, new_seg_siev_fac

__all__ = [
    "dioph_appr",
    "new_seg_siev",
    "new_seg_siev_fac",
    "seg_siev",
    "seg_siev_fac",
    "simple_seg_siev",
    "simple_siev",
    "sub_seg_siev",
    "sub_seg_siev_fac",
]
