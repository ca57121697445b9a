"""What a table's numbers mean, once everything that its file says about them has been weighed."""

from dataclasses import dataclass, field
from datetime import tzinfo

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lineabase.compat.released_reader.arrays import Integers, Mask, map_distinct, mask, trim
from lineabase.compat.released_reader.rows import Cells
from lineabase.compat.released_reader.units import exponent, is_power


@dataclass
class Meaning:
    """The defaults say nothing: the figures are as the extract defines them, and every row counts."""

    # By a column's position: the cells of the rows to take, and of the rows to leave out.
    wanted: dict[int, frozenset[str]] = field(default_factory=dict)
    unwanted: dict[int, frozenset[str]] = field(default_factory=dict)
    # By a figure's position: the unit that it is given in, and the one that it is kept in.
    units: dict[int, tuple[str, str]] = field(default_factory=dict)
    # Where rows differ in unit: the column that tells, and each of its cells' unit.
    unit_cells: tuple[int, dict[str, str]] | None = None
    zones: dict[str, tzinfo] = field(default_factory=dict)
    date_order: str | None = None
    edge: str | None = None

    # The rest is of readings alone. `values` is `energy`, `power` or `register` where that is certain.
    values: str | None = None
    may_be_register: bool = False
    may_be_power: bool = False
    meter: str = "main"
    backup_cells: dict[int, frozenset[str]] = field(default_factory=dict)
    is_estimated: bool = False
    estimated_cells: dict[int, frozenset[str]] = field(default_factory=dict)
    # Where each frontier has a column: those of `estimated_cells` that speak for one frontier alone.
    marked_frontiers: dict[int, str] = field(default_factory=dict)
    # A number as text, or the position of a column.
    multiplier: str | int | None = None
    is_at_stn: bool = False

    def kept(self, cells: Cells) -> Mask:
        keep = ~_any_of(cells, self.unwanted)
        for position, texts in self.wanted.items():
            keep &= _any_of(cells, {position: texts})
        return keep

    def exponents(self, cells: Cells, position: int) -> int | Integers:
        if position not in self.units:
            return 0
        given, wanted = self.units[position]
        if not self.unit_cells:
            return exponent(given, wanted)
        column, units = self.unit_cells
        steps = map_distinct(
            trim(cells.column(column)), lambda cell: exponent(units.get(cell, given), wanted), pa.int64()
        )
        return np.asarray(steps, dtype=np.int64)

    def power(self, cells: Cells, position: int) -> Mask:
        """The rows whose figure is a mean power."""
        if self.values or not self.unit_cells:
            stated = is_power(self.units[position][0]) if position in self.units else False
            return np.full(len(cells.counts), self.values == "power" if self.values else stated)
        column, units = self.unit_cells
        return _any_of(cells, {column: frozenset(cell for cell, unit in units.items() if is_power(unit))})

    def backup(self, cells: Cells) -> Mask:
        return _any_of(cells, self.backup_cells) | (self.meter == "backup")

    def estimated(self, cells: Cells, frontier: str | None = None) -> Mask:
        marks = {
            at: own for at, own in self.estimated_cells.items() if self.marked_frontiers.get(at) in (None, frontier)
        }
        return _any_of(cells, marks) | self.is_estimated


def _any_of(cells: Cells, by_position: dict[int, frozenset[str]]) -> Mask:
    found = np.zeros(len(cells.counts), dtype=np.bool_)
    for position, texts in by_position.items():
        found |= mask(pc.is_in(trim(cells.column(position)), pa.array(sorted(texts), pa.string())))
    return found
