"""A statement as one self-contained web page."""

from functools import cache

from jinja2 import Template

from lineabase.reports import pages
from lineabase.reports._statement.document import Document
from lineabase.reports._statement.model import Statement
from lineabase.reports.pages._plot import plot


def to_html(statement: Statement, language: str = "es") -> str:
    return _template().render(document=Document(statement, language), language=language, plot=plot)


@cache
def _template() -> Template:
    return pages.environment("lineabase.reports._statement").get_template("statement.html")
