"""What the solvers of all five studies share."""
