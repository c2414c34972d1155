"""Headways by period for people to read."""
