"""Designing the rest of the day around the trips that the planner has locked."""
