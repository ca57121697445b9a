"""A run and a workspace, in words."""
