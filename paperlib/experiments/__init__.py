"""Running experiments and notebooks, and reporting on them."""
