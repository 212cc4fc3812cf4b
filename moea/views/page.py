"""A view that stands alone, with its title and its key: a figure for print, or a frame of an animation."""

import math
from collections.abc import Sequence

from moea.analysis.shapes import INK, MUTED, Text
from moea.views import insides
from moea.views.drawing import SMALL, Drawing, Part, Rect, key_shapes, width_of
from moea.views.space import Ranges
from moea.views.stage import Setting, Stage, must_overlay
from moea.views.subject import Subject

PRINT_WIDTH = 690
"""In pixels, of which an inch has 96: the text width of a journal's page."""
_TOP, _MARGIN = 26, 8


def page(
    setting: Setting,
    subjects: Sequence[Subject],
    ranges: Ranges,
    title: str,
    note: str,
    width: int = PRINT_WIDTH,
) -> Drawing:
    """`note` stands beside the title. The height follows from the number of panels."""
    kind, count = setting.look.kind, len(subjects)
    if setting.look.overlaid or must_overlay(kind, setting.space.problem, count):
        count = 1
    rows = math.ceil(count / (2 if count <= 4 or kind == "parallel" else 3))
    height = round(width * (min(0.08 + 0.29 * rows, 1.25) if count > 1 else 0.8 if kind == "matrix" else 0.6))
    entries = dict(setting.key)
    for subject in subjects:
        entries |= insides.key_of(subject.frame.overlay) if subject.frame and subject.inside else ()
    key, _, key_height = key_shapes(entries.items(), width - 2 * _MARGIN)
    scene = Stage(setting, len(subjects), width, height).scene(subjects, ranges).drawing
    words = (
        Text(_MARGIN, 14, title, "left", INK, 13, width - 3 * _MARGIN - width_of(note), bold=True),
        Text(width - _MARGIN, 15, note, "right", MUTED, SMALL),
    )
    parts = (
        Part(Rect(0, 0, width, _TOP), words),
        *(part._replace(area=part.area._replace(top=part.area.top + _TOP)) for part in scene.parts),
        Part(Rect(_MARGIN, _TOP + height + 2, width, key_height), key),
    )
    return Drawing(width, _TOP + height + key_height + _MARGIN, parts)
