"""OUTPUT: tables, plots and written formats."""
