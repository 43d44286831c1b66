"""Large networks: sketch plans with no solver, finish them by LP, and improve the best."""
