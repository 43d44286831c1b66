"""80-column card decks into decks."""
