"""Push and pull and CCMO against their published results; NSGA-III and SMS-EMOA against pymoo's."""

import numpy as np

from benchmarks.report import heading, row, verdict
from benchmarks.scoring import fronts, igds, study
from moea.analysis.statistics import ALPHA, rank_sum

# Mean IGD × 1000, as the documentation of the VAMOS library quotes it.
PUBLISHED = {
    "push_pull": (1.5, (6.41, 4.67, 8.55, 4.68, 1.84, 2.49, 2.80, 2.78, 99.4, 2.11, 2.83, 27.0, 64.6, 64.2)),
    "ccmo": (1.2, (1.61, 4.69)),
}


def main() -> None:
    for name, (allowed, values) in PUBLISHED.items():
        heading(name, "IGD × 1000", "Mean", "Median", "Published mean", "Ratio")
        for (problem, found), published in zip(fronts(study(name)), values, strict=True):
            ours = 1000 * igds(problem, found)
            ratio = ours.mean() / published
            cells = (f"{value:.3g}" for value in (ours.mean(), np.median(ours), published))
            row(problem.name, *cells, verdict(f"{ratio:.2f} ≤ {allowed}", ratio <= allowed))
    for name in ("nsga3", "smsemoa"):
        heading(name, "Median IGD", name, f"pymoo-{name}", "")
        for problem, found in fronts(study(name)):
            ours, theirs = igds(problem, found)
            better = "+" if np.median(ours) < np.median(theirs) else "−"
            mark = better if rank_sum(ours, theirs).p <= ALPHA else "≈"
            row(problem.name, f"{np.median(ours):.4f}", f"{np.median(theirs):.4f}", mark)
