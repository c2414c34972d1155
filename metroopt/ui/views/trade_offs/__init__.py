"""The parts of Trade-offs."""
