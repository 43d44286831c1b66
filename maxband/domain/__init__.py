"""What a deck and a plan are: frozen types in metres and seconds."""
