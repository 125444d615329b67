"""A grid of text from a CSV file or a worksheet, and the conventions by which its cells are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from paperlib.errors import InputError, warn
from paperlib.tables import cells


@dataclass(frozen=True)
class Conventions:
    """What the `settings` table says about how the other tables are written."""

    decimal: str | None = None
    time_format: str | None = None  # "hhmm" or "minutes"
    per_minute: float | None = 1.0  # time units in a minute; None if the unit is unknown


@dataclass
class Sheet:
    label: str
    rows: list[list[str]]
    delimiter: str | None  # None for a worksheet
    conventions: Conventions

    def filled(self) -> list[int]:
        """Indices of the rows that hold something."""
        return [i for i, row in enumerate(self.rows) if any(map(cells.clean, row))]

    def cell(self, row: int, column: int) -> str:
        return cells.clean(self.rows[row][column]) if column < len(self.rows[row]) else ""

    def width(self, row: int) -> int:
        return next((c + 1 for c in reversed(range(len(self.rows[row]))) if self.cell(row, c)), 0)

    def error(self, row: int, column: str, value: str, cause: str) -> InputError:
        shown = repr(value if len(value) <= 60 else value[:57] + "...") if value else "(empty)"
        return InputError(f"{self.label}, row {row + 1}, column {column!r}, value {shown}: {cause}")

    def refuse_overflow(self, header: int, rows: Sequence[int]) -> None:
        """A CSV row longer than its header has an unquoted delimiter in it, so its cells have shifted."""
        width = len(self.rows[header])
        for row in rows:
            if self.delimiter and len(self.rows[row]) > width and self.width(row) > width:
                cause = f"the row has more cells than the header; quote values that hold {self.delimiter!r}"
                raise self.error(row, str(width + 1), self.cell(row, width), cause)

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark: from the settings, else as the sheet's own cells show it."""
        if self.conventions.decimal:
            return self.conventions.decimal
        marked = {cell for row in self.rows for cell in set(row) if "," in cell or "." in cell}
        marks = {cells.decimal_mark(cell) for cell in marked} - {None}
        if self.delimiter is None:
            return "." if marks == {"."} else None  # a worksheet's real numbers always have a point
        if len(marks) == 1:
            return marks.pop()
        doubtful = sorted(c for c in marked if any(p.fullmatch(c.strip()) for p in cells.GROUPED.values()))
        if doubtful and self.delimiter == ";" and not marks:
            warn(
                f"{self.label}: {doubtful[0]!r} was read as a decimal fraction. If the mark groups thousands, "
                "give the setting `decimal` as `comma` or `point`."
            )
            return "," if "," in doubtful[0] else "."
        return None

    def number(self, cell: str) -> float:
        return cells.number(cell, self.decimal if "," in cell or "." in cell else None)


class Index:
    """Finds an id as another table spells it."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.exact = {cells.key(name): i for i, name in enumerate(ids)}

    def find(self, cell: str) -> int | None:
        key = cells.key(cell)
        # A leading apostrophe is how a CSV file keeps a spreadsheet from running text as a formula.
        return self.exact.get(key, self.exact.get(key.removeprefix("'")))
