"""What a backend receives and returns."""
