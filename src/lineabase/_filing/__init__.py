"""`precheck` and `draft`: what the models would make of a filing that is not loaded. See docs/days-ahead.md."""
