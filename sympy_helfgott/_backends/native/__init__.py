"""The ``native`` backend, and all that touches the kernel."""
