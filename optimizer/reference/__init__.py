"""The published methods, as published, for cross-checks and benchmarks. `docs/optimizer.md` credits the papers."""
