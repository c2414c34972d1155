"""The line for people to read."""
