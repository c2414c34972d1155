"""Reading one line from a GTFS feed."""
