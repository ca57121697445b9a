"""Reads the XML body that agents send to XM's reading service: a report for each `ReadingReportItem`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import time
from pathlib import Path
from xml.sax import ContentHandler, SAXParseException

import numpy as np
import pyarrow as pa
from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from lineabase.compat.released_reader.dates import DateReader
from lineabase.compat.released_reader.headers import Header
from lineabase.compat.released_reader.layouts import HOURLY
from lineabase.compat.released_reader.reports import SCHEMA, meter_and_stamp, report_lines, value_facts, write_tables
from lineabase.compat.released_reader.rows import CELL_BREAK, Cells
from lineabase.compat.released_reader.table import Dialect
from lineabase.compat.released_reader.text import as_utf8, long_line, marked_encoding
from lineabase.compat.released_reader.values import clean_text
from lineabase.intake.reader.outcome import refusal
from lineabase.workspace.file_options import ReadOptions

DIALECT = Dialect(".", DateReader(), "XML for XM's reading service, energy by interval in kWh")
_METERS = {"false": "main", "0": "main", "": "main", "true": "backup", "1": "backup"}
_MAX_DEPTH = 50


@dataclass
class Item:
    # The line where it starts; items that share a line are numbered on from it.
    line: int
    fields: dict[str, str] = field(default_factory=dict)
    values: list[str] = field(default_factory=list)

    def text(self) -> str:
        return ",".join((*self.fields.values(), *self.values))


class _Items(ContentHandler):
    def __init__(self, parser: DefusedExpatParser, options: ReadOptions) -> None:
        super().__init__()
        self.ready: list[Item] = []
        self.recognised = False
        self._parser, self._options = parser, options
        self._item: Item | None = None
        self._text = ""
        self._last_line = self._size = self._depth = 0

    def startElement(self, name: str, attrs: object) -> None:
        name, self._text = name.rpartition(":")[2], ""
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise refusal("the XML is nested far deeper than a report", "Export it again", self._parser.getLineNumber())
        self.recognised |= name.endswith("ReadingReportItem")
        if name == "ReadingReportItem":
            self._last_line = max(self._parser.getLineNumber(), self._last_line + 1)
            self._item, self._size = Item(self._last_line), 0

    def characters(self, content: str) -> None:
        if self._item:
            self._text += content
            self._grow(len(content))

    def endElement(self, name: str) -> None:
        name, text, self._text = name.rpartition(":")[2], self._text.strip(), ""
        self._depth -= 1
        if self._item is None:
            return
        self._grow(1)
        if name == "ReadingReportItem":
            self.ready.append(self._item)
            self._item = None
        elif name == "double":
            self._item.values.append(text)
        elif name != "Readings":
            self._item.fields[name] = text

    def _grow(self, size: int) -> None:
        self._size += size
        if self._size > self._options.max_line_kb * 1024:
            raise long_line(self._last_line, self._options)


def read_items(path: Path, options: ReadOptions) -> Iterator[list[Item]]:
    parser = DefusedExpatParser(forbid_dtd=True)
    items = _Items(parser, options)
    parser.setContentHandler(items)
    try:
        # Fed as text, since expat knows few encodings and stops at the first bad byte.
        for chunk in as_utf8(path, _encoding(path, options)):
            parser.feed(chunk.decode())
            yield items.ready
            items.ready = []
        parser.close()
    except SAXParseException as error:
        raise refusal(f"the XML is broken: {error.getMessage()}", "Export it again", error.getLineNumber()) from None
    except DefusedXmlException:
        raise refusal("the XML declares a DTD or entities", "Remove the declaration") from None
    yield items.ready
    if not items.recognised:
        raise refusal("the only XML that is read is XM's list of ReadingReportItem", "Send CSV, xlsx or Parquet")


def _encoding(path: Path, options: ReadOptions) -> str:
    with path.open("rb") as file:
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", file.read(256))
    name = declared[1].decode().lower() if declared else "utf-8"
    # .NET declares UTF-16 for a string that is then saved as UTF-8; true UTF-16 would not have matched.
    name = marked_encoding(path) or options.encoding or ("utf-8" if name.startswith("utf") else name)
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        raise refusal("the XML declares an unknown encoding", "Save it as UTF-8", 1) from None
    return name


def read_xml_reports(path: Path, options: ReadOptions, load_id: int, target: Path) -> int:
    return write_tables((_reports(items, load_id) for items in read_items(path, options) if items), target, SCHEMA)


def _reports(items: list[Item], load_id: int) -> pa.Table:
    by_count: dict[int, list[Item]] = {}
    for item in items:
        by_count.setdefault({"15": 96, "30": 48}.get(item.fields.get("ReadingInterval", ""), 24), []).append(item)
    return pa.concat_tables(_alike(alike, count, load_id) for count, alike in by_count.items()).sort_by("_line")


def _alike(items: list[Item], count: int, load_id: int) -> pa.Table:
    """Reports whose day should have `count` values."""

    def texts(name: str) -> list[str]:
        return [item.fields.get(name, "") for item in items]

    dates = DIALECT.dates.dates(pa.array(texts("StartDate")))
    meters = pa.array([_METERS.get(flag.lower(), "unknown") for flag in texts("IsBackup")])
    keys = {"frontier_id": clean_text(pa.array(texts("BorderCode"))), "date": dates}
    keys |= meter_and_stamp(dates, meters, pa.repeat("", len(items)), DIALECT)
    values = [item.values if _covers_a_day(item) else [] for item in items]
    header = Header(HOURLY, 0, CELL_BREAK, width=count)
    cells = Cells(pa.array(values, pa.list_(pa.string())))
    facts = value_facts(header, list(range(count)), ".", cells, np.zeros(len(items), dtype=np.bool_))
    return report_lines(load_id, np.array([item.line for item in items], dtype=np.int64), keys | facts)


def _covers_a_day(item: Item) -> bool:
    """If not, none of its values can be tied to an hour."""
    start = DIALECT.dates.timestamp(item.fields.get("StartDate", ""))
    declared = item.fields.get("ReadingCount", str(len(item.values)))
    return (
        (start is None or start.time() == time())
        and item.fields.get("ReadingInterval", "60") in ("15", "30", "60")
        and (declared == str(len(item.values)) or len(item.values) not in (24, 48, 96))
    )
