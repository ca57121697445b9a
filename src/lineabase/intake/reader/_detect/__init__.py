"""Finds a table's layout from a sample of it and the user's settings, or asks."""
