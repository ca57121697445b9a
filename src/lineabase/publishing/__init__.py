"""What a run hands to analysts, and closed versions."""
