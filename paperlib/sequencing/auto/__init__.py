"""Our own solver for landing and runway, which is no part of either paper. It starts in `solver.py`."""
