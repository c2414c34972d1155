"""From the calls that trains make, in a feed or a grid, to stations, times and services."""
