"""A sheet with row ids in its first column and column ids in its header."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from paperlib.errors import InputError, warn
from paperlib.fields import LARGEST, Array
from paperlib.tables import cells
from paperlib.tables.cells import BLANKS
from paperlib.tables.sheet import Index, Sheet
from paperlib.tables.sums import Lines

T = TypeVar("T")
NUMERIC = re.compile(r"\d+(:\d\d){1,2}|\d{1,3}([. ']\d{3})+([.,]\d+)?|[\d.,]+ ?(h|min|s)")
CORNERS = ("id", "job", "flight", "leader", "class")  # these mark the id column wherever it stands


class Matrix:
    def __init__(self, sheet: Sheet, column_ids: Sequence[str] = ()) -> None:
        """`column_ids` are the ids that may head a column; they tell the header from a title."""
        self.sheet = sheet
        filled = sheet.filled()
        if len(filled) < 2:
            raise InputError(f"{sheet.label}: a matrix needs a header and at least one row")
        index = Index(column_ids)
        known = [row for row in filled[:20] if any(index.find(c) is not None for c in sheet.rows[row][1:])]
        widths = [sheet.width(row) for row in filled[:50]]
        wide = [row for row, width in zip(filled, widths, strict=False) if width >= np.median(widths[-3:])]
        self.header = min(known[:1] + wide[:1])
        self.rows = [row for row in filled if row > self.header]
        if not self.rows:
            raise InputError(f"{sheet.label}, row {self.header + 1}: there are no rows below the header")
        sheet.refuse_overflow(self.header, self.rows)
        used = range(max(map(sheet.width, [self.header, *self.rows])))
        corners = [c for c in used if cells.heading(sheet.cell(self.header, c)) in CORNERS]
        leftmost = next(c for c in used if any(sheet.cell(row, c) for row in self.rows))
        self.first = corners[0] if len(corners) == 1 else leftmost
        self.columns = [c for c in used if c != self.first and self._holds_data(c, index)]
        if not self.columns:
            raise InputError(f"{sheet.label}, row {self.header + 1}: the header names no column of numbers")
        sheet.shared.names.update(index.exact)
        self.rows = sheet.records(self.header, self.rows, [self.first, *self.columns])
        if not self.rows:
            raise InputError(f"{sheet.label}, row {self.header + 1}: there are no rows below the header")
        self.rows = Lines(sheet, "row", [self.first, *self.columns], self.error).without_sums(self.rows)
        self.columns = Lines(sheet, "column", [self.header, *self.rows], self.error).without_sums(self.columns)
        self.row_ids = self._distinct([(row, self.first) for row in self.rows])
        self.column_ids = self._distinct([(self.header, c) for c in self.columns])

    def _holds_data(self, column: int, index: Index) -> bool:
        title = self.sheet.cell(self.header, column)
        if index.find(title) is not None:
            return True
        entries = {self.sheet.cell(row, column) for row in self.rows} - set(BLANKS)
        if any(cells.PLAIN.fullmatch(cells.ascii_digits(cell).replace(",", "")) for cell in entries):
            return True
        # With no ids to go by, a column of errors or of numbers that cannot be read must not pass for one of notes.
        if not index.exact and title and any(cells.fault(cell) or NUMERIC.fullmatch(cell) for cell in entries):
            return True
        if not index.exact and title and (not entries or len(self.rows) == 1 or "nan" in map(str.lower, entries)):
            return True
        if title or entries:
            warn(f"{self.sheet.label}: ignored the column {title!r}, which holds no numbers.")
        return False

    def error(self, row: int, column: int, cause: str) -> InputError:
        title = self.sheet.cell(self.header, column) or str(column + 1)
        return self.sheet.error(row, title, self.sheet.shown(row, column), cause, column)

    def _distinct(self, places: list[tuple[int, int]]) -> tuple[str, ...]:
        names: dict[str, str] = {}
        for place in places:
            cell = self._read(*place, str)
            if not cell or cells.key(cell) in names:
                raise self.error(*place, "this id is repeated" if cell else "an id is needed here")
            names[cells.key(cell)] = cells.name(cell)
        return tuple(names.values())

    def _read(self, row: int, column: int, read: Callable[[str], T]) -> T:
        try:
            return read(self.sheet.value(row, column))
        except ValueError as error:
            raise self.error(row, column, str(error)) from None

    def values(
        self, empty: float | None = None, signed: bool = False, square: bool = False, money: bool = False
    ) -> Array:
        """The numbers as they are laid out. An empty cell takes `empty`; if `square`, the diagonal may be empty."""
        values = np.empty((len(self.rows), len(self.columns)))
        known: dict[Any, float] = {}
        merged = {row for row, _ in self.sheet.covered}
        read = partial(self._number, signed=signed, money=money)
        for i, row in enumerate(self.rows):
            texts = self.sheet.rows[row] + [""] * (self.columns[-1] + 1 - len(self.sheet.rows[row]))
            # Cells that are alike are read once. In a worksheet, a number and a text may look the same.
            keys: list[Any] = [texts[c] for c in self.columns]
            if not self.sheet.delimiter:
                keys = (
                    [(row, c) for c in self.columns] if row in merged else list(zip(map(type, keys), keys, strict=True))
                )
            for key in dict.fromkeys(keys):
                if key not in known:
                    known[key] = self._read(row, self.columns[keys.index(key)], read)
            values[i] = [known[key] for key in keys]
            for j in np.flatnonzero(np.isnan(values[i])) if empty is None else ():
                if not square or cells.key(self.row_ids[i]) != cells.key(self.column_ids[j]):
                    raise self.error(row, self.columns[j], "a value is needed here")
        values[np.isnan(values)] = empty or 0
        return values

    def _number(self, cell: str, signed: bool, money: bool) -> float:
        if cell in BLANKS:
            return np.nan
        value = self.sheet.money(cell) if money else self.sheet.number(cell)
        if value < 0 and not signed:
            raise ValueError("must not be negative")
        if abs(value) > LARGEST:
            raise ValueError(f"must be no larger than {LARGEST:g}")
        return value

    def arrange(self, values: Array, rows: Sequence[str], columns: Sequence[str], *, spare: bool = False) -> Array:
        """Reorder `values` to the ids asked for, which may repeat. `spare` admits ids that nothing asks for."""
        sides = (
            ("row", self.row_ids, rows, [(row, self.first) for row in self.rows]),
            ("column", self.column_ids, columns, [(self.header, c) for c in self.columns]),
        )
        picks = []
        for side, have, wanted, places in sides:
            here, there = Index(have), Index(wanted)
            for name, place in zip(have, places, strict=True):
                if not spare and there.find(name) is None:
                    raise self.error(*place, "unknown id")
            for name in wanted:
                if here.find(name) is None:
                    raise InputError(f"{self.sheet.label}, row {self.header + 1} on: no {side} for {name!r}")
            picks.append(np.array([here.find(name) for name in wanted]))
        return values[np.ix_(*picks)]


def read_separation(sheet: Sheet, ids: Sequence[str], *labels: Sequence[str]) -> Array:
    """A matrix of separations keyed by aircraft id or by class, as one entry per pair of aircraft.

    Each of the `labels` is a way to name every aircraft's class. The first that the matrix knows best is taken.
    """
    matrix = Matrix(sheet, [*ids, *(name for names in labels for name in names if name)])

    def matches(names: Sequence[str]) -> int:
        index = Index(names)
        return sum(index.find(name) is not None for name in matrix.row_ids)

    rows = Index(matrix.row_ids)
    classes = max(labels, key=lambda names: sum(rows.find(name) is not None for name in names))
    covers_ids = matches(ids) == len(ids)
    if all(classes) and not covers_ids and (matches(classes) >= len(set(classes)) or matches(classes) > matches(ids)):
        return matrix.arrange(matrix.values(), classes, classes, spare=True)
    if any(classes) and not matches(ids) and matches(classes):
        raise InputError(f"{sheet.label} is keyed by class, but aircraft {ids[classes.index('')]!r} has none")
    return matrix.arrange(matrix.values(square=True), ids, ids)
