"""A sheet with named columns."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any, TypeVar

import numpy as np

from paperlib.errors import FieldError, InputError, warn
from paperlib.fields import LARGEST, Array
from paperlib.tables import cells
from paperlib.tables.sheet import Index, Sheet
from paperlib.tables.sums import Lines

T = TypeVar("T")
# Column name to its synonyms, separated by spaces. A name that ends in "?" is optional.
Columns = Mapping[str, str]
UNIT = re.compile(r"|[(\[][^\d]*[)\]]|[-%$€£]|h|s|sec|seconds|min|mins|minutes|hours|hh:?mm|pax|usd|eur", re.IGNORECASE)
# A spreadsheet exports 24:40 as a date just after its day 0. The date's year tells which day 0 that is.
DAY_ZERO = {1899: datetime(1899, 12, 30), 1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}


class Table:
    def __init__(self, sheet: Sheet, columns: Columns, most: int | None = None, sums: bool = True) -> None:
        """With `sums`, rows of sums are looked for and left out."""
        self.sheet = sheet
        filled = sheet.filled()
        if not filled:
            raise InputError(f"{sheet.label}: the table is empty; it needs the header {_listed(columns)}")
        self.header = self._find_header(filled[:50], columns)
        matches = self._match(self.header, columns)
        for name in columns:
            if not name.endswith("?") and name not in matches:
                for column in range(sheet.width(self.header)):
                    if cause := cells.fault(sheet.cell(self.header, column)):
                        raise self._error(self.header, column, cause)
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
        sheet.refuse_overflow(self.header, [row for row in filled if row > self.header])
        used = list(self.places.values())
        self.rows = sheet.records(self.header, filled, used)
        if len(self.rows) > 1 and self._holds_units(self.rows[0], used):
            warn(f"{sheet.label}, row {self.rows.pop(0) + 1}: left out, as a row of units.")
        if sums and used:
            self.rows = Lines(sheet, "row", used, self._error).without_sums(self.rows)
        if most is not None and len(self.rows) > most:
            raise InputError(f"{sheet.label}: {len(self.rows):,} rows; the limit is {most:,}")
        self.unused = self._unused(used)
        for row in filled[: filled.index(self.header)]:
            if self._is_like_data(row, used):
                warn(
                    f"{sheet.label}, row {row + 1}: ignored, since it stands above the header in row {self.header + 1}."
                )
        self._midnight: datetime | None = None
        self._calendar: Table | None = None

    def _find_header(self, rows: list[int], columns: Columns) -> int:
        """The row that names most columns. One name among other values may be a value itself, such as ARR."""
        counts = {row: len(self._match(row, columns)) for row in rows}
        best = max(rows, key=counts.__getitem__)
        if counts[best] > 1 or counts[best] >= sum(not name.endswith("?") for name in columns):
            return best
        sizes = [sum(map(bool, map(cells.clean, self.sheet.rows[row]))) for row in rows]
        return next(row for row, size in zip(rows, sizes, strict=True) if size >= np.median(sizes))

    def _holds_units(self, row: int, used: list[int]) -> bool:
        texts = [self.sheet.cell(row, column) for column in used]
        return any(texts) and all(UNIT.fullmatch(text) for text in texts) and not texts[0]

    def _is_like_data(self, row: int, used: list[int]) -> bool:
        texts = [self.sheet.cell(row, column) for column in used]
        if len(used) == 1:  # a title fills a single column too, but is longer than an id
            return 0 < len(texts[0]) <= 4
        return sum(map(bool, texts)) > max(len(used) // 2, 1) and any(text[:1].isdigit() for text in texts)

    def _unused(self, used: list[int]) -> list[str]:
        """The titles of the other columns. One with values and no title goes by its number."""
        sheet, titles = self.sheet, []
        for column in sorted(set(range(max(map(sheet.width, [self.header, *self.rows])))) - set(used)):
            if title := self._title(self.header, column):
                titles.append(title)
            elif row := next((row for row in self.rows if sheet.cell(row, column)), None):
                if sheet.covered.get((self.header, column), (0, None))[1] in used:
                    raise self._error(row, column, "one merged header stands over two columns of values; unmerge it")
                titles.append(f"no. {column + 1}")
        return titles

    def _title(self, row: int, column: int) -> str:
        """A header may be merged downward, beside headers of two tiers."""
        downward = self.sheet.covered.get((row, column), (row, column))[1] == column
        return self.sheet.shown(row, column) if downward else ""

    def _match(self, row: int, columns: Columns) -> dict[str, list[int]]:
        """Where each column is. A column's own name wins over its synonyms, and earlier ones over later."""
        headings = [cells.heading(self._title(row, c)) for c in range(min(self._width(row), 500))]
        matches = {}
        for column, synonyms in columns.items():
            name = column.removesuffix("?")
            for word in map(cells.heading, [name, *synonyms.split()]):
                if word in headings:
                    matches[name] = [c for c, heading in enumerate(headings) if heading == word]
                    break
        return matches

    def _width(self, row: int) -> int:
        return max(map(len, self.sheet.rows[: row + 1])) if self.sheet.covered else len(self.sheet.rows[row])

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.places

    def raw(self, column: str) -> list[str]:
        return [self.sheet.shown(row, self.places[column]) if column in self else "" for row in self.rows]

    def value(self, index: int, column: str) -> str:
        """One cell. A faulty one raises `ValueError`."""
        return self.sheet.value(self.rows[index], self.places[column]) if column in self else ""

    def error(self, index: int, column: str, cause: str) -> InputError:
        if column not in self:
            return self.sheet.error(self.rows[index], column, "", cause)
        return self._error(self.rows[index], self.places[column], cause)

    def _error(self, row: int, column: int, cause: str) -> InputError:
        title = " ".join(self.sheet.shown(self.header, column).split()) or str(column + 1)
        return self.sheet.error(row, title, self.sheet.shown(row, column), cause, column)

    def parse(self, column: str, read: Callable[[str], T], default: Any = None) -> list[T]:
        """Read each cell. An empty one takes `default` (one value, or one per row) or is an error."""
        values = []
        for index in range(len(self)):
            try:
                if cell := self.value(index, column):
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

    def money(self, column: str, default: Any = None) -> Array:
        return np.array(self.parse(column, self.sheet.money, default), float)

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
                "numbers. Write them as 07:55, or give the setting `time_format` as `HHMM` (`minutes` silences this)."
            )
        if not conventions.time_format and cells.looks_like_days(self.raw(column)):
            warn(
                f"{self.sheet.label}, column {column!r}: these look like fractions of a day but were read as plain "
                "numbers. Format them as times, or give the setting `time_format` as `minutes` to silence this."
            )
        return np.array(self.parse(column, lambda cell: self._time(cell, dates=True), default), float)

    def _time(self, cell: str, dates: bool) -> float:
        conventions = self.sheet.conventions
        hhmm = dates and conventions.time_format == "hhmm"
        value = cells.clock(cell, hhmm, length=not dates)
        if isinstance(value, datetime) and not dates and value.year in DAY_ZERO:
            value = (value.replace(tzinfo=None) - DAY_ZERO[value.year]) / timedelta(minutes=1)
        if value is None and hhmm:
            raise ValueError("a time such as 0755 is needed here, since `time_format` is HHMM")
        if value is None or (isinstance(value, datetime) and not dates):
            try:
                return self.sheet.number(cell)
            except ValueError as error:
                raise ValueError(str(error).replace("a number", "a number or a time such as 07:55")) from None
        if conventions.per_minute is None:
            raise ValueError("clock times need the setting `time_unit` (seconds or minutes) in this study")
        return conventions.per_minute * (self._since_midnight(value) if isinstance(value, datetime) else value)

    def count_days_like(self, other: "Table") -> None:
        """Date-times here count from the first day of the `other` table, whose times have been read."""
        self._calendar = other

    def _since_midnight(self, moment: datetime) -> float:
        """Minutes from the start of the table's first day, on the clock of its earliest date-time."""
        if self._calendar is not None and moment.year not in DAY_ZERO:
            midnight, label = self._calendar._midnight, self._calendar.sheet.label
            if midnight is None or (midnight.tzinfo is None) != (moment.tzinfo is None):
                raise ValueError(f"write this time as those of {label} are: with or without a date, and an offset")
            return (moment - midnight).total_seconds() / 60
        if self._midnight is None:
            texts = [cell for name in self.places for cell in self.raw(name)]
            moments = [m for cell in texts if (m := cells.moment(cell))]
            if len({m.tzinfo is None for m in moments}) > 1:
                raise ValueError("some date-times in this table have an offset and some have none")
            first = min(moments)
            if first.year < 1800 and len({(m.year, m.month) for m in moments}) > 1:
                raise ValueError("these dates span months of a calendar that is not the Gregorian; convert them")
            self._midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
            if undated := self._undated_time():
                if first.year in DAY_ZERO:
                    self._midnight = DAY_ZERO[first.year].replace(tzinfo=first.tzinfo)
                else:
                    warn(f"{self.sheet.label}: times without a date, such as {undated!r}, count from {first.date()}.")
            if len({m.utcoffset() for m in moments}) > 1:
                warn(f"{self.sheet.label}: the offsets differ; times count from {self._midnight.isoformat()}.")
        return (moment - self._midnight).total_seconds() / 60

    def _undated_time(self) -> str | None:
        """A clock time in a column that also has date-times."""
        columns = (column for column in map(self.raw, self.places) if any(map(cells.moment, column)))
        return next((cell for column in columns for cell in column if cells.CLOCK.match(cell)), None)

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
