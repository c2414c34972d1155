"""Plans beside today, for people to read."""
