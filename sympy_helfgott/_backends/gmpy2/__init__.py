"""The ``gmpy2`` backend: the paper's algorithms in Python."""
