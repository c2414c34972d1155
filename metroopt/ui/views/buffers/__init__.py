"""The parts of Buffers."""
