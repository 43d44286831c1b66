"""Many decks, solved in processes that may fail one by one."""
