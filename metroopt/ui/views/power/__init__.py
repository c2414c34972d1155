"""The parts of Power."""
