"""`map.html`: the design as a nautical chart, in one file that needs no network."""
