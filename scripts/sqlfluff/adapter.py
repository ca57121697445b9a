"""dbt's `adapter` for SQLFluff, which then expands the project's real macros with no database."""

from jinja2 import pass_context
from jinja2.runtime import Context


@pass_context
def dispatch(context: Context, name: str) -> object:
    return context[f"default__{name}"]
