"""A small Parquet file whose one text repeats to gigabytes is refused, in a process whose memory is capped."""

import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ROWS, TEXT = 90_000, "x" * 60_000
# The cap is on what the reading adds, since the libraries reserve room by the number of cores.
PROGRAM = """
import re, resource, sys
from pathlib import Path
import duckdb, pyarrow
from lineabase.intake.reader import FileRefused, ReadOptions, parts, read_file

pyarrow.set_cpu_count(1)
pyarrow.set_memory_pool(pyarrow.system_memory_pool())
con, folder = duckdb.connect(config={"threads": 1}), Path(sys.argv[1])
cap = int(re.search(r"VmData:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) * 1024 + (600 << 20)
resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))
for path in sorted(folder.glob("*.parquet")):
    try:
        read_file(path, "agents.parquet", folder / "out", 1, ReadOptions(), con)
    except FileRefused as refusal:
        print(path.stem, refusal)
"""


def repeated(text_type=None):
    return pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int32()), ROWS), pa.array([TEXT], text_type))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_a_text_that_repeats_to_5_gb_is_refused_in_bounded_memory(tmp_path):
    columns = {
        "plain": (repeated(), {"store_schema": False}),
        "dictionary": (repeated(), {}),
        "list": (pa.ListArray.from_arrays([0, ROWS], repeated()), {"store_schema": False}),
        "struct": (pa.StructArray.from_arrays([repeated()], ["a"]), {"store_schema": False}),
        "large": (pa.chunked_array([pa.array([TEXT] * 100, pa.large_string())] * 100), {}),
        "fixed": (pa.chunked_array([pa.array([TEXT.encode()] * 100, pa.binary(len(TEXT)))] * 100), {}),
        "prefix": (
            pa.chunked_array([pa.array([TEXT] * 100)] * 100),
            {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"},
        ),
    }
    for name, (column, options) in columns.items():
        table = pa.table({"agent_id": column})
        pq.write_table(table, tmp_path / f"{name}.parquet", compression="zstd", write_statistics=False, **options)
    twins = pa.table([repeated(), repeated()], names=["agent_id", "agent_id"])
    pq.write_table(twins, tmp_path / "twins.parquet", compression="zstd", store_schema=False)
    assert (tmp_path / "plain.parquet").stat().st_size < 2048
    done = subprocess.run([sys.executable, "-c", PROGRAM, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [line.split()[0] for line in done.stdout.splitlines() if "unpacks to" in line] == sorted([*columns, "twins"])


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_ordinary_texts_are_read_in_each_encoding(read, tmp_path, encoding):
    table = pa.table({"agent_id": ["A1", "A2"]})
    pq.write_table(table, tmp_path / "a.parquet", use_dictionary=False, column_encoding=encoding)
    assert read("agents.parquet", (tmp_path / "a.parquet").read_bytes()).column("agent_id") == ["A1", "A2"]
