"""The timetable for people to read."""
