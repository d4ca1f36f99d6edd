"""Fixed berths: layout, fenders and moorings."""
