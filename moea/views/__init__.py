"""Populations as drawings of plain shapes, which the window and Matplotlib both paint."""
