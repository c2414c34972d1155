"""The parts of Line."""
