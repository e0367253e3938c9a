"""The assignment's time against the size of the shelf."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from figures import duration
from speed import Results

CURVES = [
    ("scipy", "SciPy, solve only", "#777777", "s--"),
    ("or-tools", "OR-Tools, solve only", "#b35806", "^--"),
    ("cold", "reslot, whole plan, cold", "#2166ac", "o-"),
    ("core", "reslot, solve only", "#1b7837", "D-"),
    ("receipt", "reslot, a receipt into a kept solver", "#762a83", "v-"),
]


def draw(results: Results, path: Path) -> None:
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, label, colour, style in CURVES:
        sizes = [cells for cells, samples in results.by_cells.items() if name in samples[0]]
        times = [results.median(cells, name) for cells in sizes]
        axes.loglog(sizes, times, style, color=colour, markersize=4)
        axes.annotate(
            label, (sizes[-1], times[-1]), (8, -3), textcoords="offset points", color=colour
        )
    axes.set_xlabel("cells")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter(lambda seconds, _: duration(seconds))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e5e5e5")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "reslot"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
