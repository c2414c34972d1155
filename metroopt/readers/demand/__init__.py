"""Demand in the forms that operators keep it."""
