"""Plans for the least delay and stops: `retime`, and the tuning of the widest bands."""
