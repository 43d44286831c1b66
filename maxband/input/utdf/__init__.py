"""Synchro UTDF files into decks."""
