"""A call as checked data: its bounds and its options."""
