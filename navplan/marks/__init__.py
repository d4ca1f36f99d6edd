"""Aids to navigation."""
