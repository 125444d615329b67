"""A sheet with named columns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any, TypeVar

import numpy as np

from paperlib.errors import FieldError, InputError, warn
from paperlib.fields import LARGEST, Array
from paperlib.tables import cells
from paperlib.tables.sheet import Index, Sheet

T = TypeVar("T")
# Column name to its synonyms, separated by spaces. A name that ends in "?" is optional.
Columns = Mapping[str, str]


class Table:
    def __init__(self, sheet: Sheet, columns: Columns, most: int | None = None) -> None:
        self.sheet = sheet
        filled = sheet.filled()
        if not filled:
            raise InputError(f"{sheet.label}: the table is empty; it needs the header {_listed(columns)}")
        self.header = max(filled[:50], key=lambda row: len(self._match(row, columns)))
        matches = self._match(self.header, columns)
        for name in columns:
            if not name.endswith("?") and name not in matches:
                found = ", ".join(filter(None, map(cells.clean, sheet.rows[self.header])))[:200]
                raise InputError(
                    f"{sheet.label}, row {self.header + 1}: the column {name!r} is missing. "
                    f"Needed: {_listed(columns)}. Found: {found}"
                )
        for name, places in matches.items():
            if len(places) > 1:
                titles = " and ".join(repr(sheet.cell(self.header, c)) for c in places)
                raise InputError(f"{sheet.label}, row {self.header + 1}: {titles} both mean {name!r}")
        self.places = {name: places[0] for name, places in matches.items()}
        self.rows = [row for row in filled if row > self.header]
        if most is not None and len(self.rows) > most:
            raise InputError(f"{sheet.label}: {len(self.rows):,} rows; the limit is {most:,}")
        sheet.refuse_overflow(self.header, self.rows)
        self.unused = [
            title
            for c in range(sheet.width(self.header))
            if (title := sheet.cell(self.header, c)) and c not in self.places.values()
        ]
        self._midnight: datetime | None = None

    def _match(self, row: int, columns: Columns) -> dict[str, list[int]]:
        """Where each column is. A column's own name wins over its synonyms, and earlier ones over later."""
        headings = [cells.heading(cell) for cell in self.sheet.rows[row][:500]]
        matches = {}
        for column, synonyms in columns.items():
            name = column.removesuffix("?")
            for word in map(cells.heading, [name, *synonyms.split()]):
                if word in headings:
                    matches[name] = [c for c, heading in enumerate(headings) if heading == word]
                    break
        return matches

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.places

    def raw(self, column: str) -> list[str]:
        return [self.sheet.cell(row, self.places[column]) if column in self else "" for row in self.rows]

    def error(self, index: int, column: str, cause: str) -> InputError:
        title = " ".join(self.sheet.cell(self.header, self.places[column]).split()) if column in self else column
        return self.sheet.error(self.rows[index], title, self.raw(column)[index], cause)

    def parse(self, column: str, read: Callable[[str], T], default: Any = None) -> list[T]:
        """Read each cell. An empty one takes `default` (one value, or one per row) or is an error."""
        values = []
        for index, cell in enumerate(self.raw(column)):
            try:
                if cell:
                    values.append(read(cell))
                elif default is None:
                    raise ValueError("a value is needed here")
                else:
                    values.append(default[index] if isinstance(default, np.ndarray) else default)
            except ValueError as error:
                raise self.error(index, column, str(error)) from None
        return values

    def names(self, column: str, default: str | None = None) -> list[str]:
        """Text values, with one spelling for those that match."""
        spelling: dict[str, str] = {}
        return self.parse(column, lambda cell: spelling.setdefault(cells.key(cell), cells.name(cell)), default)

    def ids(self, column: str = "id") -> tuple[str, ...]:
        if not self.rows:
            raise InputError(f"{self.sheet.label}, row {self.header + 1}: there are no rows below the header")
        names = self.names(column)
        self.refuse_repeats(column, names, "id")
        return tuple(names)

    def refuse_repeats(self, column: str, keys: Sequence[Any], what: str) -> None:
        first: dict[Any, int] = {}
        for index, key in enumerate(keys):
            if first.setdefault(key, index) != index:
                raise self.error(index, column, f"this {what} is repeated from row {self.rows[first[key]] + 1}")

    def references(self, column: str, ids: Sequence[str], what: str) -> list[int]:
        """The position in `ids` that each cell names."""
        index = Index(ids)
        return self.parse(column, lambda cell: _find(index, cell, what))

    def reference_lists(self, column: str, ids: Sequence[str], what: str) -> list[list[int]]:
        index = Index(ids)

        def read(cell: str) -> list[int]:
            words = [cell] if index.find(cell) is not None else cells.words(cell)
            return [_find(index, word, what) for word in words]

        return self.parse(column, read, [])

    def choices(self, column: str, options: Mapping[str, str]) -> list[str]:
        """Each cell as one of `options`, which maps a word to its synonyms."""
        return self.parse(column, lambda cell: cells.choice(cell, options))

    def numbers(self, column: str, default: Any = None) -> Array:
        return np.array(self.parse(column, self.sheet.number, default), float)

    def durations(self, column: str, default: Any = None) -> Array:
        """Lengths of time: numbers, or hours and minutes such as 1:30."""
        return np.array(self.parse(column, lambda cell: self._time(cell, dates=False), default), float)

    def amounts(self, column: str) -> Array:
        """Durations that no instance field checks row by row."""
        values = self.durations(column)
        for index in np.flatnonzero((values < 0) | (values > LARGEST))[:1]:
            raise self.error(int(index), column, f"must not be negative, or larger than {LARGEST:g}")
        return values

    def times(self, column: str, default: Any = None) -> Array:
        """Points in time: numbers, clock times or ISO date-times."""
        conventions = self.sheet.conventions
        if conventions.per_minute and not conventions.time_format and cells.looks_like_hhmm(self.raw(column)):
            warn(
                f"{self.sheet.label}, column {column!r}: these look like HHMM clock times but were read as plain "
                "numbers. Give the setting `time_format` as `HHMM`, or as `minutes` to silence this."
            )
        return np.array(self.parse(column, lambda cell: self._time(cell, dates=True), default), float)

    def _time(self, cell: str, dates: bool) -> float:
        conventions = self.sheet.conventions
        value = cells.clock(cell, hhmm=dates and conventions.time_format == "hhmm")
        if value is None or (isinstance(value, datetime) and not dates):
            try:
                return self.sheet.number(cell)
            except ValueError as error:
                raise ValueError(str(error).replace("a number", "a number or a time such as 07:55")) from None
        if conventions.per_minute is None:
            raise ValueError("clock times need the setting `time_unit` (seconds or minutes) in this study")
        return conventions.per_minute * (self._since_midnight(value) if isinstance(value, datetime) else value)

    def _since_midnight(self, moment: datetime) -> float:
        """Minutes from the start of the table's first day, on the clock of its earliest date-time."""
        if self._midnight is None:
            moments = [m for name in self.places for cell in self.raw(name) if (m := cells.moment(cell))]
            if len({m.tzinfo is None for m in moments}) > 1:
                raise ValueError("some date-times in this table have an offset and some have none")
            self._midnight = min(moments).replace(hour=0, minute=0, second=0, microsecond=0)
            if len({m.utcoffset() for m in moments}) > 1:
                warn(f"{self.sheet.label}: the offsets differ; times count from {self._midnight.isoformat()}.")
        return (moment - self._midnight).total_seconds() / 60

    @contextmanager
    def locating(self, order: Sequence[int] | None = None, **columns: str) -> Iterator[None]:
        """Turn an instance's `FieldError` into an error with this table's row and column.

        A field is in the column of its own name, or the one that `columns` gives. `order` holds the
        instance's index for each row, where the two differ.
        """
        try:
            yield
        except FieldError as error:
            column = columns.get(error.field, error.field)
            if error.index is None or column not in self:
                raise
            index = error.index if order is None else list(order).index(error.index)
            raise self.error(index, column, error.cause) from None


def _find(index: Index, cell: str, what: str) -> int:
    if (position := index.find(cell)) is None:
        raise ValueError(f"unknown {what} {cell!r}")
    return position


def _listed(columns: Columns) -> str:
    return ", ".join(name for name in columns if not name.endswith("?"))
