"""Decks for the tests, and answers worked out without the code under test."""
