"""A plot as SVG that can stand inside a page."""

import io
import re
import warnings
from typing import Any

import numpy as np

from jikkyo.scoring.panels import Plot, Series

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_MARKERS = "osD^vPX"
_MARKED_POINTS = 30  # a longer series is drawn as a plain curve
_LEGEND_WIDTH = 76  # characters
_TICKS = 8  # up to so many whole numbers each get their own
_STYLE: Any = {
    "svg.fonttype": "none",  # the browser sets the text, in any script
    "text.parse_math": False,
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.edgecolor": "#8a929c",
    "grid.color": "#e4e7eb",
}


def plot_svg(plot: Plot) -> str:
    """Draw a plot. The same plot always gives the same text."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter, StrMethodFormatter

    named = any(isinstance(x, str) for series in plot.series for x in series.x)
    labels = list(dict.fromkeys(str(x) for s in plot.series for x in s.x))
    labels = labels if named or plot.kind == "bar" else []
    style = _STYLE | {"svg.hashsalt": plot.title}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout|Data has no positive")
        figure = Figure(figsize=(5.6, 3.5), layout="constrained")
        axes = figure.subplots()
        drawn = [_draw(axes, plot, n, series, labels) for n, series in enumerate(plot.series)]
        if labels:
            slant: Any = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
            crowded = len(labels) * max(map(len, labels)) > 55
            axes.set_xticks(range(len(labels)), labels, **(slant if crowded else {}))
        elif plot.log_x:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axes.xaxis.set_minor_formatter(NullFormatter())
        if not labels and 0 < len(whole := _whole_numbers(plot)) <= _TICKS:
            axes.set_xticks(whole)
        axes.set(xlabel=plot.x_label, ylabel=plot.y_label)
        axes.grid(axis="y")
        if len(drawn) > 1:
            names = [series.name for series in plot.series]
            across = min(max(_LEGEND_WIDTH // (max(map(len, names)) + 8), 1), 4)
            figure.legend(drawn, names, loc="outside upper center", ncols=across, frameon=False)
        stream = io.StringIO()
        unstamped = dict.fromkeys(["Creator", "Date", "Format", "Type"])
        figure.savefig(stream, format="svg", metadata=unstamped)
    svg = stream.getvalue()
    # Matplotlib notes each label in a comment, and its style sheet would apply to the whole page.
    return re.sub(r"<!--.*?-->|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)


def _whole_numbers(plot: Plot) -> list[float]:
    """The places along the axis, if they are all whole."""
    places = sorted({float(x) for series in plot.series for x in series.x})
    return places if all(x.is_integer() for x in places) else []


def _draw(axes: Any, plot: Plot, number: int, series: Series, labels: list[str]) -> Any:
    colour = _COLOURS[number % len(_COLOURS)]
    x = np.array([labels.index(str(x)) for x in series.x] if labels else series.x, np.float64)
    y = np.array(series.y)
    errors = np.abs([y - series.low, series.high - y]) if series.low else None
    width = (0.8 if plot.kind == "bar" else 0.3) / len(plot.series)
    if labels:
        x += width * (number - (len(plot.series) - 1) / 2)
    if plot.kind == "bar":
        return axes.bar(x, y, width, yerr=errors, color=colour)
    few = len(x) <= _MARKED_POINTS
    marker = _MARKERS[number % len(_MARKERS)] if few or plot.kind == "scatter" else ""
    line = "-" if plot.kind == "line" else ""
    size = 4.5 if few else 2
    caps = 3 * (errors is not None and not labels)  # intervals at one place hide each other
    return axes.errorbar(x, y, errors, fmt=marker + line, c=colour, ms=size, lw=1.3, capsize=caps)
