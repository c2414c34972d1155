"""The tables of a line, turned into facts."""
