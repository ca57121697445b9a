import tomllib
from dataclasses import dataclass
from itertools import count

import duckdb
import pyarrow.parquet as pq
import pytest

from lineabase.intake.reader import FileRefused, ReadOptions, ReadPart, read_file
from lineabase.intake.reader.advice import as_toml, settings_block
from lineabase.workspace.file_options import options_for


@dataclass
class Read:
    part: ReadPart
    rows: list[dict]

    def column(self, name):
        return [row[name] for row in self.rows]

    @property
    def content(self):
        """The rows without their place in the file."""
        return [{name: value for name, value in row.items() if name not in ("_line", "_load_id")} for row in self.rows]


class Reader:
    """Writes a file and reads it as a run does."""

    def __init__(self, folder, con, rereads=False):
        self.folder, self.con, self._calls, self._rereads = folder, con, count(), rereads

    def write(self, name, content):
        path = self.folder / "inbox" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def parts(self, name, content, **options):
        out = self.folder / f"out-{next(self._calls)}"
        try:
            parts = read_file(self.write(name, content), name, out, 7, ReadOptions(**options), self.con)
        except FileRefused:
            assert not list(out.iterdir())
            raise
        assert {path.name for path in out.iterdir()} == {f"{7 + index}.parquet" for index in range(len(parts))}
        reads = [Read(part, pq.ParquetFile(out / f"{part.load_id}.parquet").read().to_pylist()) for part in parts]
        assert all(read.part.rows == len(read.rows) for read in reads)
        if self._rereads and parts[0].layout and not parts[0].member and "header_line" not in options:
            # A layout says all: pasted as a [files] table, it gives the same rows with nothing detected.
            table = tomllib.loads("\n".join(as_toml("*", ReadOptions(), parts[0].layout)))["files"]["[*]"]
            assert self.parts(name, content, **options | table)[0].rows == reads[0].rows
        return reads

    def __call__(self, name, content, **options):
        (read,) = self.parts(name, content, **options)
        return read

    def advised(self, name, content):
        """Reads it, pasting the block of each refusal as a user would. Returns the parts and what was pasted."""
        pasted = []
        while True:
            options = options_for(tomllib.loads("\n".join(pasted)).get("files", {}), name)
            try:
                return self.parts(name, content, **options.to_mapping()), pasted
            except FileRefused as refusal:
                if not (block := settings_block(refusal.problems, name, options)) or len(pasted) > 12:
                    raise
                pasted += [line for line in block[2:] if not line.startswith("#")]

    def refusal(self, name, content, **options):
        with pytest.raises(FileRefused) as caught:
            self.parts(name, content, **options)
        return caught.value


@pytest.fixture(scope="session")
def reader_connection():
    with duckdb.connect(config={"preserve_insertion_order": False}) as con:
        yield con


@pytest.fixture
def read(tmp_path, reader_connection, request):
    rereads = request.path.stem in ("test_layouts", "test_other_extracts", "test_real_exports", "test_xm")
    return Reader(tmp_path / "año [1] o'clock=*", reader_connection, rereads)
