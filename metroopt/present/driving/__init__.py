"""How a plan is driven, for people to read."""
