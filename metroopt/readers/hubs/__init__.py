"""Reading an interchange."""
