"""The .moea file, and the running of a study into it."""
