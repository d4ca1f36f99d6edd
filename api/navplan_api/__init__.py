"""The two front doors: the command line and the HTTP service. Their commands and routes are the interface."""
