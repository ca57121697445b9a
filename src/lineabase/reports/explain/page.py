"""An explanation as one self-contained web page."""

from lineabase.reports import pages
from lineabase.reports.explain import charts, formats
from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Explanation, Row


def to_html(explanation: Explanation, enquiry: Enquiry) -> str:
    template = pages.environment("lineabase.reports.explain").get_template("explanation.html")
    return template.render(
        explanation=explanation,
        wording=enquiry.wording,
        dateline=formats.dateline(enquiry),
        preamble=formats.preamble(enquiry),
        footnotes=formats.footnotes(explanation, enquiry),
        is_simulated=enquiry.is_simulated,
        files=_files(explanation),
        heading=formats.heading,
        is_numeric=formats.is_numeric,
        draw=charts.draw,
    )


def _files(explanation: Explanation) -> list[tuple[str, Row]]:
    return sorted({label: file for step in explanation.all_steps() for label, file in step.files.items()}.items())
