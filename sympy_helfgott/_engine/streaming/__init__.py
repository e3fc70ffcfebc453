"""Runs the blocks in order, and reads values from them."""
