"""The parts of Watch the day."""
