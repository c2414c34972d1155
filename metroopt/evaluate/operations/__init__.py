"""The timetable as events and activities, and the trains that work it."""
