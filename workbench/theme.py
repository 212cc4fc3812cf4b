"""Colour roles, markers and sizes."""

COLORS = {
    "window": "#f3f5f8",
    "surface": "#ffffff",
    "border": "#d9dee5",
    "grid": "#f0f2f5",
    "hover": "#e9edf2",
    "text": "#1c2430",
    "muted": "#5f6b7a",
    "disabled": "#a3acb8",
    "accent": "#0b66b1",
    "accent_dark": "#09548f",
    "accent_light": "#e1eefa",
    "reference": "#8b94a1",
    "better": "#0b66b1",
    "worse": "#a8480a",
    "error": "#b3261e",
}

TEXT_SIZE = 12
SMALL_TEXT_SIZE = 10
MARKER_SIZE = 7
"""All three in pixels."""
