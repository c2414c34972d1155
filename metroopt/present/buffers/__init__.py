"""Buffers for people to read."""
