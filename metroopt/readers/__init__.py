"""Files in: lines, feeds, timetables, demand, hubs and saved studies."""
