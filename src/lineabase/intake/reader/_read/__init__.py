"""Reads a table by its layout into typed rows. It guesses nothing."""
