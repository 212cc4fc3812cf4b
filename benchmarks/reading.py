"""`moea measure` on a million rows, beside a script of numpy.loadtxt and moocore."""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.report import heading, row
from benchmarks.start import installed, moments

_PEER = """
import sys, moocore, numpy as np
points, front = (np.loadtxt(path, delimiter=",", skiprows=1) for path in sys.argv[1:])
moocore.hypervolume(points, ref=[2, 2]), moocore.igd(points, front), moocore.igd_plus(points, front)
moocore.igd(front, points)
"""


def main() -> None:
    heading("Reading fronts", "A million rows, against a front of 1,000", "Seconds", "× loadtxt and moocore")
    x = np.random.default_rng(1).random(10**6)
    with tempfile.TemporaryDirectory() as folder:
        clean, saved, front = (Path(folder, f"{name}.csv") for name in ("clean", "saved", "front"))
        for path, points in ((clean, np.column_stack([x, 1.1 - x**0.5])), (front, _front())):
            np.savetxt(path, points, "%.17g", ",", header="f1,f2", comments="")
        text = clean.read_text().replace(",", ";").replace(".", ",")
        saved.write_text(f"Results\n\n{text}", "utf-16", newline="\r\n")
        peer = _seconds(sys.executable, "-c", _PEER, clean, front)
        moea = Path(sys.executable).with_name("moea")
        for what, path in (("Plain CSV", clean), ("UTF-16, semicolons, decimal commas, a title", saved)):
            ours = _seconds(moea, "measure", path, "--reference-front", front, "--reference-point", "2,2")
            row(what, f"{ours:.1f}", f"{ours / peer:.2f}")


def _front() -> np.ndarray:
    x = np.linspace(0, 1, 1000)
    return np.column_stack([x, 1 - x**0.5])


def _seconds(*command: str | Path) -> float:
    return statistics.median(moments(list(map(str, command)), installed())["end"] for _ in range(3))
