"""From a request to blocks: their method, their size, and what is refused."""
