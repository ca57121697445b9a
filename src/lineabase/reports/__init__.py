"""What reads the published marts."""
