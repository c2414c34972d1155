"""Taking a timetable from a file."""
