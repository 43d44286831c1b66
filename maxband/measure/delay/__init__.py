"""Delay and stops from cyclic flow profiles, in the manner of TRANSYT."""
