"""The HTTP service, under `/api/v1`."""
