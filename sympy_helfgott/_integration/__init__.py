"""All that touches sympy's internals: the sieve, the swap, and the checks against sympy."""
