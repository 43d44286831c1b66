"""INPUT: files into decks and plans. All validation is here."""
