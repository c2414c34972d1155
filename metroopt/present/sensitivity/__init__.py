"""How firm a result is, for people to read."""
