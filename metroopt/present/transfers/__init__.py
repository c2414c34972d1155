"""Transfers for people to read."""
