"""Answers for sympy's own functions: from tables, by reading ahead, or one number at a time."""
