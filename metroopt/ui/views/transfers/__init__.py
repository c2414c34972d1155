"""The parts of Transfers."""
