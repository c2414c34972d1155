"""The headway and dwells under uncertainty for people to read."""
