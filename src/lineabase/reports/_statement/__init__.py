"""The monthly statement that goes to a customer or a generator. Every figure is a mart's, or a sum of a mart's rows.

book       reads a month of the marts, and gives each party's `Statement`
document   puts one into words, as sections of sentences, tables and charts
page, pdf  lay that document out; `workbook` writes the statement's own rows
"""

from pathlib import Path

from lineabase.reports._statement.book import StatementBook
from lineabase.reports._statement.model import Statement
from lineabase.reports._statement.page import to_html
from lineabase.workspace import durable
from lineabase.workspace.errors import UsageError

__all__ = ["Statement", "StatementBook", "check_file_name", "to_html", "to_pdf", "to_xlsx", "write"]


def to_pdf(statement: Statement, language: str = "es") -> bytes:
    from lineabase.reports._statement import pdf

    return pdf.to_pdf(statement, language)


def to_xlsx(statement: Statement, language: str = "es") -> bytes:
    from lineabase.reports._statement import workbook

    return workbook.to_xlsx(statement, language)


def check_file_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".pdf", ".xlsx") or path.is_dir():
        raise UsageError(f"a statement is one file, whose name ends in .html, .pdf or .xlsx; {str(path)!r} is not")


def write(statement: Statement, path: Path, language: str) -> None:
    if path.suffix.lower() == ".html":
        durable.write_text(path, to_html(statement, language))
    else:
        durable.write_bytes(path, (to_pdf if path.suffix.lower() == ".pdf" else to_xlsx)(statement, language))
