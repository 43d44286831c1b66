"""MATGEN: a deck into a Pyomo model, and solved values into a solution."""
