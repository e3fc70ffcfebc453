"""What users call: signatures, docstrings and checks of arguments."""
