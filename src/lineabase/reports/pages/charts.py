"""Matplotlib charts as inline SVG: the same bytes for the same data, real text, and a text alternative.

    with charts.drawing() as axes:
        axes.plot(x, y, color=charts.BLUE)
        svg = charts.to_svg(axes, "What the chart shows, in a sentence")

The default size stays legible from a phone's width to half of a desktop page. Write titles and legends in HTML
(`figure`, `.legend` in base.css), where they wrap.
"""

import hashlib
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from markupsafe import Markup, escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Distinct in greyscale and under the common colour-vision deficiencies. base.css has the same values.
INK = "#1b2733"
MUTED = "#5a6775"
RULE = "#dde2e7"
BLUE = "#14568c"
PALE = "#a9c6de"
ORANGE = "#d9730d"
GREEN = "#2a7f62"
RED = "#b23a30"
GREY = "#97a2ad"

POINTS_PER_INCH = 72
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "lineabase",
    # Users' text may hold dollar signs.
    "text.parse_math": False,
    "font.size": 12,
    "text.color": INK,
    "axes.labelcolor": MUTED,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.formatter.useoffset": False,
    "grid.color": RULE,
    "xtick.color": GREY,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
    "ytick.left": False,
    "lines.linewidth": 1.8,
    "legend.frameon": False,
}


@contextmanager
def drawing(width: float = 380, height: float = 210) -> Iterator[Axes]:
    """Axes in the house style, whatever the user's matplotlibrc says. Sizes are in points."""
    with matplotlib.style.context(["default", STYLE]):
        figure = Figure(figsize=(width / POINTS_PER_INCH, height / POINTS_PER_INCH), layout="constrained")
        yield figure.add_subplot()


def to_svg(axes: Axes, alternative: str) -> Markup:
    """The axes' whole figure as an element that scales to its container. Call it inside `drawing`."""
    figure = axes.get_figure(root=True)
    assert figure is not None
    buffer = io.StringIO()
    with warnings.catch_warnings():
        # The browser draws the text, in its own fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(buffer, format="svg", transparent=True)
    found = re.search(r'<svg [^>]*(viewBox="[^"]*").*?</metadata>(.*)</svg>', buffer.getvalue(), re.DOTALL)
    assert found is not None
    view_box, body = found.groups()
    # Inline, matplotlib's `*` rule would style the whole page, and its ids would clash with the next chart's.
    body = re.sub(r"<defs>\s*<style.*?</style>\s*</defs>", "", body, count=1, flags=re.DOTALL)
    prefix = "c" + hashlib.sha256((alternative + body).encode()).hexdigest()[:8]
    body = re.sub(r"<[^>]+>\s*", lambda tag: _inline_tag(tag[0].rstrip(), prefix), body.strip())
    return Markup(f'<svg class="chart" {view_box} role="img" aria-label="{escape(alternative)}">{body}</svg>')


def _inline_tag(tag: str, prefix: str) -> str:
    tag = re.sub(r'^<g id="[^"]*"', "<g", tag)
    tag = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}", tag)
    tag = re.sub(r"font-family: [^;\"]*;? ?", "", tag)
    return re.sub(r"\s+", " ", tag)
