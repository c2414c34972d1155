"""A timetable from a file, as a step."""
