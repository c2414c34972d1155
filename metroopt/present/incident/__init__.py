"""An incident and the weakest place, for people to read."""
