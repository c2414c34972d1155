"""The things that every method works on, and the errors."""
