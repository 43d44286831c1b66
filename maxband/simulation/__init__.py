"""A deck and its plans, run in Eclipse SUMO."""
