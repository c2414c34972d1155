"""Who boards which train, how long they wait, and how crowded they are."""
