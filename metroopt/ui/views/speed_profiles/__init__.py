"""The parts of Speed profiles."""
