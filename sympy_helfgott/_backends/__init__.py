"""The backends: each turns one block into sieved values."""
