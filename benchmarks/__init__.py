"""Speed and quality of `auto`. Run `make benchmark`; docs/benchmarks.md has the protocol."""
