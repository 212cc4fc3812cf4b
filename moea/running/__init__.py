"""Starting an algorithm, and driving its run."""
