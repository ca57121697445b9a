"""RD art. 8: the reserve price leaves the archive for nowhere that people read."""

import csv
import io
import re
import zipfile
from email import message_from_bytes

import duckdb
import pyarrow.compute
import pyarrow.csv
import pytest
from support import altered_marts, lineabase, query

from lineabase.reports.notices import send_notices
from lineabase.workspace import Workspace
from lineabase.workspace.sql import exact_path


@pytest.fixture(scope="module")
def leaks(demo):
    """Counts the reserve prices in a file, however they are written and whatever the file packs them in."""
    (extract,) = demo.archive.rglob("rd_reserve_prices*.csv")
    spellings = set()
    for row in csv.DictReader(extract.read_text(encoding="utf-8").splitlines()):
        pesos, cents = row["price_cop_mwh"].split(".")
        english = f"{int(pesos):,}"
        spellings |= {f"{pesos}.{cents}", f"{pesos},{cents}", f"{english}.{cents}"}
        spellings |= {f"{english.replace(',', '.')},{cents}", f"{pesos[:-3]}.{pesos[-3:]}{cents}"}

    # A whole figure: in a CSV, the end of one cell and the start of the next can spell one by chance.
    pattern = f"(^|[^0-9.])({'|'.join(map(re.escape, spellings))})0*([^0-9]|$)"

    def find(path):
        content = pyarrow.array([readable(path)], pyarrow.large_binary())
        return pyarrow.compute.count_substring_regex(content, pattern)[0].as_py()

    assert find(extract) == len(extract.read_bytes().splitlines()) - 1 > 0
    return find


def readable(path):
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return b"".join(map(book.read, book.namelist()))
    if path.suffix == ".parquet":
        text = io.BytesIO()
        with duckdb.connect() as con:
            pyarrow.csv.write_csv(con.sql(f"from read_parquet({exact_path(path)})").to_arrow_table(), text)
        return text.getvalue()
    if path.suffix == ".eml":
        return b"".join(part.get_payload(decode=True) or b"" for part in message_from_bytes(path.read_bytes()).walk())
    return path.read_bytes()


@pytest.mark.parametrize("folder", ["published", "logs", "gates", "site"])
def test_it_is_in_no_file_that_the_demo_leaves(demo, leaks, folder):
    files = [path for path in (demo.root / folder).rglob("*") if path.is_file()]
    assert files
    assert {path: found for path in files if (found := leaks(path))} == {}


def test_it_is_in_no_mail(demo, leaks, tmp_path):
    altered_marts(demo, tmp_path)
    (tmp_path / "lineabase.toml").write_text("format_version = 1\n[mail]\nnotice_days = 7")
    send_notices(Workspace.open(tmp_path))
    mails = list((tmp_path / "outbox").rglob("*.eml"))
    assert mails and [path for path in mails if leaks(path)] == []


@pytest.mark.slow
def test_it_is_in_no_export_of_any_mart(demo, leaks, tmp_path):
    names = [name for (name,) in query(demo, "show tables")]
    assert "fct_rd_offers" in names
    for name, suffix in [*((name, "csv") for name in names), ("fct_rd_offers", "xlsx"), ("fct_rd_offers", "parquet")]:
        target = tmp_path / f"export.{suffix}"
        assert lineabase("export", name, "--to", target, "-w", demo.root).code == 0
        assert not leaks(target), name
