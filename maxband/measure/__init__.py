"""Bands and bounds of a plan, worked out with no solver."""
