"""Which models to solve, and in what order."""
