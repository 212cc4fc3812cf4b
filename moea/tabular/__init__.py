"""Reading tables of numbers, however they were saved: result files, and measured points."""
