"""Front metrics, decision aids, Taguchi analysis and statistical tests."""
