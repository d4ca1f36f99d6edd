"""The study file: its schema, and reading it with errors that say what to mend."""
