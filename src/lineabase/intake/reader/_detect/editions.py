"""How a file that is already in an archive keeps the reading that it had.

The ledger records, with each file's settings, the edition of the reader that took it; with none, that is the first.
The first edition knows a table by its header alone. A change that would read an accepted file otherwise must sit behind
a test of `ReadOptions.edition`; one that only reads what was refused need not.
"""

from lineabase.intake.extracts.vocabulary import fold
from lineabase.intake.reader._detect.layouts import Layout

LATER_KINDS = ("frontier_changes", "ddv_frontier_changes")
# The columns, with their other names, that the first edition ignored.
_LATER_COLUMNS = {
    "ddv_frontiers": ("member_from", "miembro desde", "member_to", "miembro hasta"),
    "contract_backings": ("price_cop_kwh", "precio COP/kWh", "precio kWh"),
    "tests": ("other_declared_result", "moved_from"),
    "rd_rejections": ("stage", "etapa"),
}


def first_edition_names(layout: Layout, labels: list[str]) -> list[str]:
    """A header's labels, with those of later columns made unrecognisable."""
    later = set(map(fold, _LATER_COLUMNS.get(layout.kind, ())))
    return ["?" if fold(label) in later else label for label in labels]
