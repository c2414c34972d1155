"""The parts that many pages show."""
