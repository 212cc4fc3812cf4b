"""Users' own problems: formulas, Python files and simulators."""
