"""Floating piers and their anchor lines."""
