"""Choosing a plan from a front, whether that is the quick one or a designed one."""
