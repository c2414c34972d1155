"""Locks, and what was designed around them."""
