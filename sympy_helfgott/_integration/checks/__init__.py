"""Compares our answers, or a backend's, with sympy's own."""
