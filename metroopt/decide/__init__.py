"""Choosing from a front."""
