"""Opens gzip and zip files within the limits, and tells each format by its first bytes."""

import errno
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, replace
from io import BufferedIOBase
from pathlib import Path, PurePosixPath
from typing import IO, Any, Literal

from lineabase.intake.reader._open.text import CHUNK, long_line
from lineabase.intake.reader.outcome import FileRefused, Problem, refusal, setting
from lineabase.workspace.file_options import ReadOptions

Format = Literal["text", "workbook", "xls", "parquet", "xml", "gzip", "zip"]

MB = 1 << 20
MAX_MEMBERS = 2000
MAX_NESTING = 3
# Past this size, packing tighter than any table does is taken for a decompression bomb.
MAX_RATIO, RATIO_FROM = 500, 64 * MB
CORRUPT = (EOFError, OSError, ValueError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, NotImplementedError)
_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.]|~\$|thumbs\.db$|desktop\.ini$|(readme|l[eé]eme|licen[sc]e)[^/]*$)", re.I
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"Rar!": "a RAR archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"\xfd7zXZ": "packed with xz",
    b"BZh91AY": "packed with bzip2",
    b"\x28\xb5\x2f\xfd": "packed with zstd",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
}


class NotData(FileRefused):
    """A letter or a picture. In a zip that also holds data, it is only left out."""


@dataclass(frozen=True)
class Unpacked:
    path: Path
    format: Format
    member: str | None = None
    packing: tuple[str, ...] = ()


class Unpacker:
    """Yields a file's members one at a time; each is on disk only until the next is asked for."""

    def __init__(self, scratch: Path, options: ReadOptions, order: Callable[[str], Any] = str) -> None:
        """`order` sorts a zip's members by name. The released reader relies on its default."""
        self._scratch, self._options, self._order = scratch, options, order
        self._packed = self._unpacked = self._members = 0
        self.not_data: list[Problem] = []

    def open(self, path: Path) -> Generator[Unpacked, None, None]:
        self._packed = path.stat().st_size
        if self._packed > self._options.max_file_mb * MB:
            raise too_large("is", self._options.max_file_mb, "max_file_mb")
        try:
            yield from self._open(path, None, ())
        except CORRUPT as error:
            if is_system_fault(error):
                raise
            raise damaged(f"it cannot be unpacked ({error})") from None

    def _open(self, path: Path, member: str | None, packing: tuple[str, ...]) -> Iterator[Unpacked]:
        try:
            found = _format(path)
        except NotData as error:
            if member is None:
                raise
            self.not_data.append(replace(error.problems[0], member=member))
            return
        if found not in ("gzip", "zip"):
            yield Unpacked(path, found, member, packing)
        elif len(packing) >= MAX_NESTING:
            raise refusal(f"the file is packed more than {MAX_NESTING} times over", "Unpack it first")
        elif found == "gzip":
            with gzip.open(path) as packed:
                yield from self._unpack(packed, member, (*packing, found))
        else:
            with zipfile.ZipFile(path) as archive:
                for entry in self._entries(archive):
                    inner = str(PurePosixPath(member or "") / entry.filename.replace("\\", "/").lstrip("/"))
                    with archive.open(entry) as stored:
                        yield from self._unpack(stored, inner, (*packing, found))

    def _entries(self, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        entries = [e for e in archive.infolist() if not e.is_dir() and not _NOT_DATA.search(e.filename)]
        self._members += len(entries)
        if self._members > MAX_MEMBERS:
            raise refusal(f"the zip has more than {MAX_MEMBERS} files", "Split it")
        if not entries:
            raise refusal("the zip holds no data file", "Pack it again")
        if len({entry.filename for entry in entries}) < len(entries):
            raise refusal("the zip holds two files of the same name", "Pack it again with distinct names")
        if any(entry.flag_bits & 1 for entry in entries):
            raise refusal("the zip has a password", "Pack it again without one")
        self._check_size(self._unpacked + sum(entry.file_size for entry in entries))
        return sorted(entries, key=lambda entry: self._order(entry.filename))

    def _unpack(
        self, packed: IO[bytes] | BufferedIOBase, member: str | None, packing: tuple[str, ...]
    ) -> Iterator[Unpacked]:
        # Never the member's own name, which could point anywhere.
        path = self._scratch / f"unpacked-{len(packing)}"
        with path.open("wb") as file:
            while chunk := packed.read(CHUNK):
                self._unpacked += len(chunk)
                self._check_size(self._unpacked)
                file.write(chunk)
                # An endless line is refused before it fills the disk. A character takes up to 4 bytes.
                if len(chunk) > self._options.max_line_kb * 4096 and b"\n" not in chunk and b"\r" not in chunk:
                    file.flush()
                    if _is_text(path):
                        raise long_line(None, self._options)
        yield from self._open(path, member, packing)
        path.unlink()

    def _check_size(self, size: int) -> None:
        refuse_expansion(size, self._packed, self._options)


def refuse_expansion(size: int, packed: int, options: ReadOptions) -> None:
    if size > options.max_unpacked_mb * MB:
        raise too_large("unpacks to", options.max_unpacked_mb, "max_unpacked_mb")
    if size > max(RATIO_FROM, packed * MAX_RATIO):
        cause = f"the file unpacks to over {MAX_RATIO} times its size, which is past the limit"
        raise refusal(cause, "If it really is data, unpack it or save it as CSV first")


def is_system_fault(error: Exception) -> bool:
    """Such as a full disk, which is no reason to refuse a file. A wrong offset in a zip gives EINVAL."""
    return isinstance(error, MemoryError) or getattr(error, "errno", None) not in (None, errno.EINVAL)


def too_large(verb: str, limit: int, name: str) -> FileRefused:
    return refusal(f"the file {verb} more than the limit of {limit} MB", f"Split it, or {setting(name)}")


def damaged(cause: str) -> FileRefused:
    return refusal(f"the file is damaged or incomplete: {cause}", "Copy or export it again")


def _is_text(path: Path) -> bool:
    """For a file that is still being unpacked, which as a zip could not be opened yet."""
    with path.open("rb") as file:
        start = file.read(8)
    return not start.startswith((b"PK", *_OTHER_FORMATS)) and _format(path) == "text"


def _format(path: Path) -> Format:
    with path.open("rb") as file:
        start = file.read(512)
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(path) as archive:
            names = set(archive.namelist())
        if "xl/workbook.xml" in names:
            return "workbook"
        if names & {"[Content_Types].xml", "mimetype"}:
            is_letter = "word/document.xml" in names or "ppt/presentation.xml" in names
            problem = Problem(
                None, None, "this is an office document, but not an xlsx workbook", "Save it as xlsx or CSV"
            )
            raise (NotData if is_letter else FileRefused)([problem])
        return "zip"
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return "xls"
    if start.startswith(b"PAR1\x15"):
        return "parquet"
    for mark, what in _OTHER_FORMATS.items():
        if start.startswith(mark):
            problem = Problem(
                None, None, f"the file is {what}", "Send CSV, xlsx, xls or Parquet, alone or in gzip or zip"
            )
            raise (NotData if what in ("a PDF", "an image") else FileRefused)([problem])
    text = start.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if re.match(
        rb"(?is)(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|meta|body|table|div|style)\b|mime-version:",
        text,
    ):
        remedy = "If it shows a table, open it in a spreadsheet and save it as xlsx or CSV"
        problem = Problem(None, None, "the file is a web page, whatever its name says", remedy)
        with path.open("rb") as file:
            raise (FileRefused if b"<table" in file.read(CHUNK).replace(b"\0", b"").lower() else NotData)([problem])
    if b"urn:schemas-microsoft-com:office:spreadsheet" in text or b"<?mso-application" in text:
        raise refusal("the file is an XML spreadsheet of 2003", "Open it in a spreadsheet and save it as xlsx or CSV")
    return "xml" if re.match(rb"<[?!]|<[\w:]+[ >\r\n/]", text) else "text"
