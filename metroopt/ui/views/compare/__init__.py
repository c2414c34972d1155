"""The parts of Compare and export."""
