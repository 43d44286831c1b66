"""Chooses cycle, splits, sequences and offsets together: what `retime` does with the engine."""
