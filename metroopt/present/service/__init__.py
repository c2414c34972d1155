"""A plan explained: its service in sentences, its trains against demand, and how it does on other days."""
