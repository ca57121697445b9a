"""The items of the XML body that agents send to XM's reading service."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from lineabase.intake.reader._open.text import as_utf8, encoding_of, long_line
from lineabase.intake.reader.outcome import refusal
from lineabase.workspace.file_options import ReadOptions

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
    try:
        "a".encode(name := options.encoding or ("utf-8" if name.startswith("utf") else name))
    except (LookupError, UnicodeError):
        raise refusal("the XML declares an unknown encoding", "Save it as UTF-8", 1) from None
    return name if declared else encoding_of(path, options.encoding)
