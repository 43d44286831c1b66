"""Tunes offsets and sequences for less delay, and leaves room for the bands."""
