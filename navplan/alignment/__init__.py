"""The search for the cheapest route."""
