"""The parts of Optimise."""
