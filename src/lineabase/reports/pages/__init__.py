"""What the HTML pages share: an autoescaping Jinja environment, a base style sheet, and charts as inline SVG.

A template gets the style sheet with `<style>{% include "base.css" %}</style>`, so that a page is one file.
`pages.charts` imports matplotlib; this module does not.
"""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined


def environment(package: str) -> Environment:
    """Templates from `package`'s templates/ folder, then from the shared one. A misspelt name is an error."""
    return Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader(__name__)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
