"""Opens a file into tables of text cells with line numbers. It knows nothing about energy."""
