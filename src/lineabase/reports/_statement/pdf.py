"""A statement as a PDF on letter paper, by ReportLab. The same statement gives the same bytes."""

import io
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from html import escape
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any

from reportlab.graphics.shapes import Drawing, Line, PolyLine, Rect, String
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, LongTable, Paragraph, SimpleDocTemplate, Spacer, Table

from lineabase.reports._statement.document import Chart, Document, Grid, Section
from lineabase.reports._statement.model import Statement
from lineabase.reports._statement.words import Words
from lineabase.reports.pages._plot import _ticks

# As in base.css.
COLOURS = {
    name: HexColor(value)
    for name, value in {
        "ink": "#1b2733",
        "muted": "#5a6775",
        "rule": "#dde2e7",
        "wash": "#f4f6f8",
        "blue": "#14568c",
        "pale": "#a9c6de",
        "orange": "#d9730d",
        "notice": "#fdf4e7",
    }.items()
}
FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# In points. A frame has 6 more of its own on each side.
MARGIN, PADDING, SMALL = 44, 3, 7.0
WIDTH = LETTER[0] - 2 * MARGIN - 12
CHART_WIDTH, CHART_HEIGHT = WIDTH / 2 - 14, 128
NARROWEST_TEXT, PAGE_ROWS = 64, 45
FLUSH = [("LEFTPADDING", (0, 0), (0, -1), 0), ("VALIGN", (0, 0), (-1, -1), "TOP")]


def to_pdf(statement: Statement, language: str) -> bytes:
    _register_fonts()
    document, buffer = Document(statement, language), io.BytesIO()

    def decorate(canvas: Any, _: object) -> None:
        canvas.setFont(FONT, SMALL)
        canvas.setFillColor(COLOURS["muted"])
        canvas.drawRightString(LETTER[0] - MARGIN - 6, LETTER[1] - 32, document.marks)
        if (number := canvas.getPageNumber()) > 1:
            room = WIDTH - _width(document.marks) - 20
            canvas.drawString(MARGIN + 6, LETTER[1] - 32, _cut(f"{document.title} · {_clean(document.subject)}", room))
        canvas.drawString(MARGIN + 6, 28, page := document.say("word.page", number=number))
        canvas.saveState()
        canvas.translate(MARGIN + 6 + _width(page), 28)
        canvas.doForm("pages")
        canvas.restoreState()

    story = [
        *_opening(document),
        *(part for section in document.sections() for part in _section(section, document.say)),
    ]
    story += [Spacer(0, 14), *(_text(note, SMALL, "muted") for note in document.footer)]
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN)
    about = {"title": f"{document.title} · {_clean(document.subject)}", "author": _clean(str(statement.agent))}
    SimpleDocTemplate(
        buffer,
        pagesize=LETTER,
        **margins,
        **about,
        subject="",
        creator="lineabase",
        lang=language,
        invariant=True,
        initialFontName=FONT,
    ).build(story, onFirstPage=decorate, onLaterPages=decorate, canvasmaker=_CountingCanvas)
    return buffer.getvalue()


class _CountingCanvas(Canvas):  # type: ignore[misc]
    """Each page refers to the number of pages, which is known only at the end."""

    def save(self) -> None:
        count = self.getPageNumber() - 1
        self.beginForm("pages")
        self.setFont(FONT, SMALL)
        self.setFillColor(COLOURS["muted"])
        self.drawString(0, 0, str(count))
        self.endForm()
        super().save()


@cache
def _register_fonts() -> None:
    """A PDF's built-in fonts have only Western European letters. Matplotlib ships one that has far more."""
    import matplotlib

    for name in (FONT, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    pdfmetrics.registerFontFamily(FONT, normal=FONT, bold=BOLD)


def _clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", unicodedata.normalize("NFC", text))


def _width(text: str, font: str = FONT) -> float:
    return float(max(pdfmetrics.stringWidth(line, font, SMALL) for line in text.split("\n")))


def _cut(text: str, room: float) -> str:
    fitting = next(end for end in range(min(len(text), 200), -1, -1) if not end or _width(text[:end]) <= room)
    return text if fitting == len(text) else f"{text[:fitting]}…"


@cache
def _style(size: float, colour: str, font: str, **more: Any) -> Any:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.35, textColor=COLOURS[colour], **more)


def _text(text: str, size: float = 8.5, colour: str = "ink", font: str = FONT, mark: str = "", **more: Any) -> Any:
    """A paragraph reads markup, which could fetch an image, so all text is escaped here."""
    lead = f"<b>{escape(mark)}.</b> " if mark else ""
    return Paragraph(lead + escape(_clean(text)), _style(size, colour, font, **{"spaceAfter": 3} | more))


def _box(parts: list[Any], fill: str, edge: str) -> Any:
    style = [("BACKGROUND", (0, 0), (0, 0), COLOURS[fill]), ("LINEBEFORE", (0, 0), (0, 0), 3, COLOURS[edge])]
    style += [(f"{side}PADDING", (0, 0), (0, 0), size) for side, size in (("LEFT", 10), ("TOP", 6), ("BOTTOM", 7))]
    return Table([[parts]], [WIDTH], style=style, spaceBefore=6)


def _opening(document: Document) -> Iterator[Any]:
    yield _text(document.title, 17, font=BOLD)
    yield _text(document.subject, 11)
    total = [_text(document.total_label, 9.5, spaceAfter=0), _text(document.total, 21, "blue", BOLD)]
    yield _box([*total, _text(" ".join(document.standing), 7.5, "muted")], "wash", "blue")
    for mark, why in document.notices:
        yield _box([_text(why, mark=mark)], "notice", "orange")
    rows = [[_text(label, colour="muted"), _text(value)] for label, value in document.facts()]
    tight = [(f"{side}PADDING", (0, 0), (-1, -1), 1) for side in ("TOP", "BOTTOM")]
    yield Table(rows, [84, WIDTH - 84], style=FLUSH + tight, spaceBefore=8, splitInRow=1)


def _section(section: Section, say: Words) -> Iterator[Any]:
    # A heading stays with its first lines, or with its first charts.
    yield CondPageBreak(CHART_HEIGHT + 140 if section.charts else 90)
    yield _text(section.title, 12, font=BOLD, spaceBefore=14, spaceAfter=4)
    yield from map(_text, section.text)
    figures = [_figure(chart, say) for chart in section.charts]
    for left, right in zip_longest(figures[::2], figures[1::2], fillvalue=("", "")):
        yield Table(
            [[left[0], right[0]], [left[1], right[1]]],
            [WIDTH / 2] * 2,
            style=[*FLUSH, ("NOSPLIT", (0, 0), (-1, -1))],
            spaceBefore=4,
        )
    if section.grid:
        yield from _grid(section.grid)
    yield from (_text(note, 7.5, "muted", spaceAfter=2) for note in section.notes)


def _grid(grid: Grid) -> Iterator[Any]:
    """Figures never wrap. The last column of words takes the room that they leave."""
    last_text, total = grid.text_columns - 1, [grid.total] if grid.total else []
    plain = [row for row in grid.rows if len(row) > 1]
    needs = [
        max(
            *(_width(word) for word in label.split()),
            *(_width(row[at]) for row in plain),
            *(_width(row[at], BOLD) for row in total),
        )
        for at, label in enumerate(grid.header)
    ]
    needs[last_text] = min(needs[last_text], NARROWEST_TEXT)
    room = WIDTH - 2 * PADDING * len(needs)
    scale, spare = min(1, room / sum(needs)), max(0, room - sum(needs))
    # Half of what is left over goes to the words, and half spaces the figures.
    widths = [
        need * scale + 2 * PADDING + spare / 2 / len(needs) + spare / 2 * (at == last_text)
        for at, need in enumerate(needs)
    ]
    headings = [at for at, row in enumerate(grid.rows) if len(row) == 1]
    if len(grid.rows) <= PAGE_ROWS or not headings:
        yield _table(grid, widths, SMALL * scale, repeated=1)
        return
    # A table for each group, whose heading then tops each page that it runs on to.
    for start, end in pairwise([*headings, None]):
        group = replace(grid, rows=grid.rows[start:end], total=None if end else grid.total)
        yield _table(group, widths, SMALL * scale, repeated=2)


def _table(grid: Grid, widths: list[float], size: float, repeated: int) -> Any:
    last_text, total = grid.text_columns - 1, [grid.total] if grid.total else []
    rows = [[_text(label, size, "muted", alignment=2 * (at > last_text)) for at, label in enumerate(grid.header)]]
    style: list[tuple[Any, ...]] = [
        ("FONT", (0, 0), (-1, -1), FONT, size, size * 1.35),
        ("TEXTCOLOR", (0, 0), (-1, -1), COLOURS["ink"]),
        ("ALIGN", (grid.text_columns, 0), (-1, -1), "RIGHT"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        ("LINEBELOW", (0, 1), (-1, -1), 0.4, COLOURS["rule"]),
        ("LINEBELOW", (0, 0), (-1, 0), 0.6, COLOURS["ink"]),
        *((f"{side}PADDING", (0, 0), (-1, -1), PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
    ]
    for at, row in enumerate(grid.rows, start=1):
        if len(row) == 1:
            rows.append([_text(row[0], size, font=BOLD), *[""] * (len(widths) - 1)])
            style += [
                ("SPAN", (0, at), (-1, at)),
                *[("NOSPLIT", (0, at), (-1, at + 1))] * (at >= repeated),
                ("TOPPADDING", (0, at), (-1, at), 6),
            ]
        else:
            rows.append([_text(cell, size) if place == last_text else cell for place, cell in enumerate(row)])
    if total:
        end = len(rows)
        style += [("FONT", (0, end), (-1, end), BOLD, size), ("LINEABOVE", (0, end), (-1, end), 0.6, COLOURS["ink"])]
        style.append(("NOSPLIT", (0, end - 1), (-1, end)))
    return LongTable(rows + total, widths, style=style, repeatRows=repeated, spaceBefore=4, spaceAfter=6)


def _figure(chart: Chart, say: Words) -> tuple[list[Any], Any]:
    words = [_text(chart.title, 8, font=BOLD, spaceAfter=1), _text(chart.caption, SMALL, "muted")]
    return words, _drawing(chart, say) if chart.series else ""


def _drawing(chart: Chart, say: Words) -> Any:
    drawing = Drawing(CHART_WIDTH, CHART_HEIGHT, initialFontName=FONT)
    bottom, top, legend = 22, CHART_HEIGHT - 17, CHART_HEIGHT - 7

    def write(x: float, y: float, text: str, anchor: str) -> None:
        drawing.add(String(x, y, text, fontName=FONT, fontSize=SMALL, fillColor=COLOURS["muted"], textAnchor=anchor))

    ticks = _ticks(0, max(float(value or 0) for each in chart.series for value in each.values))
    left = max(_width(say.figure("", tick)) for tick in ticks) + 4
    step = (CHART_WIDTH - left) / len(chart.labels)

    def height(value: Any) -> float:
        return bottom + float(value) / float(ticks[-1]) * (top - bottom)

    for tick in ticks:
        drawing.add(Line(left, height(tick), CHART_WIDTH, height(tick), strokeColor=COLOURS["rule"], strokeWidth=0.5))
        write(left - 3, height(tick) - 2, say.figure("", tick), "end")
    for place in range(0, len(chart.labels), math.ceil(14 / step)):
        write(left + (place + 0.5) * step, bottom - 9, chart.labels[place], "middle")
    write((left + CHART_WIDTH) / 2, 3, chart.unit, "middle")
    key_at = 0.0
    for each in chart.series:
        colour, bar = COLOURS[each.colour], min(step * 0.8, 30)
        known = [(left + place * step, height(value)) for place, value in enumerate(each.values) if value is not None]
        if each.kind == "bars":
            for x, y in known:
                drawing.add(Rect(x + (step - bar) / 2, bottom, bar, y - bottom, fillColor=colour, strokeColor=None))
        else:
            points = [each for x, y in known for each in (x, y, x + step, y)]
            dashes = [3, 2] if each.kind == "dashed" else None
            drawing.add(PolyLine(points, strokeColor=colour, strokeWidth=1.3, strokeDashArray=dashes))
        drawing.add(Rect(key_at, legend, 5, 5, fillColor=colour, strokeColor=None))
        write(key_at + 7, legend, each.name, "start")
        key_at += _width(each.name) + 14
    return drawing
