"""From the facts that a planner gave to a complete line, with every estimate listed."""
