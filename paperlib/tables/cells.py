"""From the text of one cell to an id, a number or a time. A bad cell raises `ValueError` with the cause."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import datetime

DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹٠١٢٣٤٥٦٧٨٩٫−", "01234567890123456789.-", "٬")
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202b\u202c\u061c"))
LOOKALIKES = str.maketrans("يك", "یک")  # code page 1256 has only the Arabic forms
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
CLOCK = re.compile(r"(\d{1,3}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?)?", re.IGNORECASE)
NEXT_DAY = re.compile(r"(.*?) ?\(?\+ ?(\d)\)?")
FLAGS = {
    **dict.fromkeys(("1", "1.0", "true", "yes", "y", "x", "wide", "بله"), True),
    **dict.fromkeys(("", "0", "0.0", "false", "no", "n", "narrow", "خیر"), False),
}


def clean(cell: str) -> str:
    return cell.strip() if cell.isascii() else cell.translate(INVISIBLE).strip()


def ascii_digits(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).translate(DIGITS)


def name(cell: str) -> str:
    """An id as it is shown: trimmed, and in ASCII if only its digits were Persian or Arabic."""
    cell = clean(cell)
    converted = cell.translate(DIGITS)
    return converted if converted.isascii() else cell


def key(cell: str) -> str:
    """An id as it is matched between tables. Exports that hold numbers as floats write the id 7 as 7.0."""
    text = " ".join(ascii_digits(clean(cell)).translate(LOOKALIKES).split())
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def heading(cell: str) -> str:
    """A header or keyword as it is matched: no case, spacing, punctuation or bracketed unit."""
    return re.sub(r"[\W_]+", "", re.sub(r"\(.*?\)|\[.*?\]", "", key(cell))).casefold()


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves, if it proves one."""
    text = ascii_digits(cell.strip())
    match = re.fullmatch(r"[+-]?[\d.,]*([.,])\d+", text)
    return match[1] if match and not GROUPED[match[1]].fullmatch(text) else None


def number(cell: str, decimal: str | None = None) -> float:
    """Read a number. `decimal` is the table's decimal mark, and settles cells such as 1,234."""
    text = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", ascii_digits(cell))
    mark = decimal_mark(text) or decimal
    if mark is None and GROUPED[","].fullmatch(text) and text.count(",") == 1:
        raise ValueError("the comma may mark decimals or thousands; give the setting `decimal` as `comma` or `point`")
    whole, point, fraction = text.partition(mark or ".")
    group = "." if mark == "," else ","
    if GROUPED[group].fullmatch(whole):
        whole = whole.replace(group, "")
    text = f"{whole}.{fraction}" if point else whole
    if not PLAIN.fullmatch(text):
        raise ValueError("a number is needed here")
    return float(text)


def moment(cell: str) -> datetime | None:
    text = ascii_digits(cell)
    try:
        return datetime.fromisoformat(text) if re.match(r"\d{4}-\d\d-\d\d[T ]\d", text) else None
    except ValueError:
        return None


def clock(cell: str, hhmm: bool = False) -> float | datetime | None:
    """Minutes for a clock time, a `datetime` for an ISO date-time, and None for anything else."""
    text, days = " ".join(ascii_digits(cell).split()), 0
    if dated := moment(text):
        return dated
    if later := NEXT_DAY.fullmatch(text):
        text, days = later[1], int(later[2])
    if hhmm and re.fullmatch(r"\d{1,4}", text):
        text = f"{int(text) // 100}:{int(text) % 100:02}"
    match = CLOCK.fullmatch(text)
    if not match:
        return None
    hours, minutes, seconds = int(match[1]), int(match[2]), float((match[3] or "0").replace(",", "."))
    if minutes > 59 or seconds >= 60 or hours > 47 or (match[4] and not 1 <= hours <= 12):
        raise ValueError("no clock shows this time")
    if match[4]:
        hours = hours % 12 + 12 * (match[4].lower() == "p")
    return 1440 * days + 60 * hours + minutes + seconds / 60


def looks_like_hhmm(column: list[str]) -> bool:
    """Whether bare numbers are more likely clock times than minutes."""
    texts = {ascii_digits(cell) for cell in column if cell and ":" not in cell}
    if not all(re.fullmatch(r"\d{1,4}", t) and int(t) % 100 < 60 and int(t) <= 2400 for t in texts):
        return False
    telling = any(int(t) >= 1440 or (len(t) == 4 and t[0] == "0") for t in texts)
    return telling or len({t for t in texts if int(t) >= 100}) >= 10


def flag(cell: str) -> bool:
    if (value := FLAGS.get(key(cell).casefold())) is None:
        raise ValueError("yes or no (1 or 0) is needed here")
    return value


def words(cell: str) -> list[str]:
    """The items of a list in a cell."""
    return [name(word) for word in re.split(r"[\s,;]+", cell) if word]


def choice(cell: str, options: Mapping[str, str]) -> str:
    """The option that the cell names; `options` maps each to its synonyms."""
    for option, synonyms in options.items():
        if heading(cell) in map(heading, [option, *synonyms.split()]):
            return option
    raise ValueError(f"one of {', '.join(options)} is needed here")
