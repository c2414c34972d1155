"""The parts of Scenarios."""
