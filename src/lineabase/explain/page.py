"""An explanation as one self-contained web page."""

from lineabase import pages
from lineabase.explain import charts, formats
from lineabase.explain.enquiry import Enquiry
from lineabase.explain.model import Explanation


def to_html(explanation: Explanation, enquiry: Enquiry) -> str:
    template = pages.environment("lineabase.explain").get_template("explanation.html")
    return template.render(
        explanation=explanation,
        wording=enquiry.wording,
        dateline=formats.dateline(enquiry),
        footnotes=formats.footnotes(explanation, enquiry),
        heading=formats.heading,
        is_numeric=formats.is_numeric,
        draw=charts.draw,
    )
