"""An explanation as one self-contained web page."""

from lineabase.reports import pages
from lineabase.reports.explain import charts, formats
from lineabase.reports.explain.enquiry import Enquiry
from lineabase.reports.explain.model import Explanation


def to_html(explanation: Explanation, enquiry: Enquiry) -> str:
    template = pages.environment("lineabase.reports.explain").get_template("explanation.html")
    return template.render(
        explanation=explanation,
        wording=enquiry.wording,
        dateline=formats.dateline(enquiry),
        preamble=formats.preamble(enquiry),
        footnotes=formats.footnotes(explanation, enquiry),
        heading=formats.heading,
        is_numeric=formats.is_numeric,
        draw=charts.draw,
    )
