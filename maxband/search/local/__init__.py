"""Large networks: build a plan piece by piece, then improve it neighbourhood by neighbourhood."""
