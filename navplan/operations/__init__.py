"""How often the channel is open, and at what risk."""
