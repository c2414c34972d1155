"""What retiming gains, and what it costs."""
