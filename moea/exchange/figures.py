"""Charts drawn for print, by Matplotlib."""

import contextlib
import io
import textwrap
import warnings
from collections.abc import Iterator
from typing import Any

from moea.analysis.looks import Style
from moea.analysis.shapes import AHEAD, BEHIND, Area, Axis, Chart, Dots, Layer, Line, Shade

FORMATS = ("pdf", "png")

_MARKERS = {"t1": "^", "d": "D", "t": "v", "star": "*", "t2": ">", "t3": "<"}
_SETTINGS: Any = {
    "text.parse_math": False,  # a name with dollar signs is text
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "savefig.dpi": 200,
}
_POINTS = 0.75
"""In a pixel, the unit of the shapes' sizes."""


def pictures(chart: Chart, title: str) -> dict[str, bytes]:
    """The chart in each of `FORMATS`."""
    with _style():
        figure, found = _figure(chart, title), {}
        for kind in FORMATS:
            stamp = {"CreationDate": None} if kind == "pdf" else {}
            figure.savefig(memory := io.BytesIO(), format=kind, metadata=stamp)
            figure.set_layout_engine("none")  # once is enough
            found[kind] = memory.getvalue()
    return found


@contextlib.contextmanager
def _style() -> Iterator[None]:
    """Whatever the user's own Matplotlib settings are: they might hand names to LaTeX."""
    from matplotlib import style

    with style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _figure(chart: Chart, title: str) -> Any:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    size = (4.2, max(3.0, 0.9 + 0.3 * len(chart.y.names)) + 0.08 * max(len(chart.legend) - 5, 0))
    if chart.bare:
        size = (6.4, 0.3 + 0.22 * (chart.y.high - chart.y.low))
    figure = Figure(size, layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(_fitted(title, 50))
    for order, layer in enumerate(chart.layers):
        _draw(axes, layer, chart, 2 + order / len(chart.layers))
    for name, axis in (("x", chart.x), ("y", chart.y)):
        _set_axis(axes, name, axis)
    if chart.bare:
        axes.set_axis_off()
    else:
        axes.grid(color="#eceff3", linewidth=0.6)
        axes.set_axisbelow(True)
    if chart.legend:
        keys = [Line2D([], [], color=s.color, marker=_marker(s), markersize=4.5) for _, s in chart.legend]
        names = [_fitted(name, 36) for name, _ in chart.legend]
        columns = 3 if max(map(len, names)) <= 16 else 2
        figure.legend(keys, names, loc="outside lower center", ncols=columns, frameon=False, fontsize=7)
    return figure


def _set_axis(axes: Any, name: str, axis: Axis) -> None:
    from matplotlib import ticker

    scale = {f"{name}scale": "log"} if axis.log else {}
    axes.set(**scale, **{f"{name}label": _fitted(axis.title, 50), f"{name}lim": (axis.low, axis.high)})
    ruler = getattr(axes, f"{name}axis")
    if axis.names:
        ruler.set_ticks(range(len(axis.names)), [_fitted(text, 24) for text in axis.names])
    elif axis.log:  # its usual labels are mathematics, which is turned off
        ratio = axis.high / axis.low
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if ratio < 200 else (1,)))
        ruler.set_major_formatter(ticker.FormatStrFormatter("%g"))
        ruler.set_minor_locator(ticker.NullLocator())
    else:
        ruler.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))


def _draw(axes: Any, layer: Layer, chart: Chart, order: float) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    if isinstance(layer, Line):
        axes.plot(*layer.points.T, color=layer.style.color, linewidth=layer.width * _POINTS, zorder=order)
    elif isinstance(layer, Area):
        axes.fill(*layer.points.T, facecolor=layer.style.color, alpha=0.16, linewidth=0, zorder=order)
    elif isinstance(layer, Dots):
        look = {"marker": "x"} if layer.crosses else {"marker": _marker(layer.style), "markeredgewidth": 0}
        size, color = layer.size * _POINTS, layer.style.color
        axes.plot(*layer.points.T, linestyle="", markersize=size, color=color, zorder=order, **look)
    elif isinstance(layer, Shade):
        colors = LinearSegmentedColormap.from_list("lead", [BEHIND.color, "white", AHEAD.color], 255)
        extent = chart.x.low, chart.x.high, chart.y.low, chart.y.high
        image = axes.imshow(
            layer.values, colors, vmin=-1, vmax=1, origin="lower", extent=extent, zorder=order
        )
        axes.set_aspect("auto")
        axes.figure.colorbar(image, label="difference in the share of runs", ticks=[-1, -0.5, 0, 0.5, 1])
    else:
        axes.text(layer.x, layer.y, _fitted(layer.text, 70, lines=1), ha=layer.align, va="center")


def _marker(style: Style) -> str:
    return _MARKERS.get(style.marker, style.marker)


def _fitted(text: str, width: int, lines: int = 3) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, width, max_lines=lines, placeholder="…")
