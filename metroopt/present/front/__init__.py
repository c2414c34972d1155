"""The front, and picking from it, for people to read."""
