"""The service by time of day: its periods, headways and patterns, and resampling it."""
