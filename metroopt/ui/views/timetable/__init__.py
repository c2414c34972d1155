"""The parts of Timetable."""
