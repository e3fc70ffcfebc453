"""Primes, factorizations and Möbius values of an interval at any height, for sympy."""
