"""Reading other tools' result files, and our own."""
