"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
import sys
from collections import Counter
from itertools import islice
from pathlib import Path

from paperlib.errors import InputError, warn

MOST_BYTES = 250_000_000
MOST_ROWS = 1_000_000
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What a word with non-ASCII letters looks like when its code page is the right one.
WORDS = {
    "cp1252": re.compile(r"(?!.*[^\x00-\x7f]{3})(?=.*[A-Za-z])[A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ]+|[À-ÖØ-öø-ÿ€£°–—]"),
    "cp1256": re.compile(r"[\u0621-\u06d2\u200c]{2,}|[ابجدو]"),
    "gbk": re.compile(r"[A-Za-z]*[\u4e00-\u9fff（），]+[A-Za-z]*"),
}


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MOST_BYTES:
            raise InputError(f"{path}: the file has {size:,} bytes; the limit is {MOST_BYTES:,}")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def decode_unicode(data: bytes) -> str | None:
    """The text, if the bytes are in a Unicode encoding."""
    encoding = next((name for mark, name in MARKS.items() if data.startswith(mark)), "utf-8-sig")
    head = data[:2000]
    if encoding == "utf-8-sig" and head.count(0) > len(head) // 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def guess_code_page(data: bytes) -> str | None:
    """The Windows code page under which most words look like words.

    A table holds too little text for statistical detection alone, so that only breaks ties.
    """
    scores = {}
    for name, word in WORDS.items():
        try:
            text = data.decode(name)
        except UnicodeDecodeError:
            continue
        words = [w for w in set(re.findall(r"[A-Za-z\x80-\uffff]+", text[:1_000_000])) if not w.isascii()]
        good = [w for w in words if word.fullmatch(w) and (name != "gbk" or _common_chinese(w))]
        scores[name] = len(good) / max(len(words), 1)
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        from charset_normalizer import from_bytes

        match = from_bytes(data, cp_isolation=best).best()
        if match and match.encoding in best:
            return match.encoding
    return best[0] if best else None


def _common_chinese(word: str) -> bool:
    """Whether every character is among the 3,755 everyday ones, which fill rows B0 to D7 of GB 2312."""
    codes = [c.encode("gbk") for c in word if c.isalpha() and not c.isascii()]
    return all(0xB0 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in codes)


def read_text(path: Path, encoding: str | None = None, companions: tuple[Path, ...] = ()) -> str:
    """Decode a file. `companions` were saved with it, and are evidence for a code page."""
    data = read_bytes(path)
    text = decode_unicode(data)
    if text is None:
        if encoding is None:
            others = [other for other in map(read_bytes, companions) if decode_unicode(other) is None]
            encoding = guess_code_page(b"\n".join([data, *others])) or "cp1252"
            warn(
                f"{path} is not Unicode and was read as {encoding}. If its text looks wrong, save it as "
                "UTF-8 or give the setting `encoding` (cp1252, cp1256 or gbk)."
            )
        try:
            text = data.decode(encoding)
        except (UnicodeDecodeError, LookupError) as error:
            raise InputError(f"{path}: cannot be read as {encoding} ({error})") from None
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    return text.rstrip("\x1a")


def split_rows(text: str, label: str) -> tuple[list[list[str]], str]:
    """The rows of CSV text, and its delimiter."""
    declared = re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text)
    if declared:
        text = text[declared.end() :]
    delimiter = declared[1] if declared else max("\t;,", key=lambda mark: _regularity(text, mark))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        # A matrix repeats few values millions of times; interning keeps it small.
        rows.extend(list(map(sys.intern, row)) for row in islice(reader, MOST_ROWS + 1))
    except csv.Error as error:
        raise InputError(f"{label}, row {len(rows) + 1}: {error}") from None
    if len(rows) > MOST_ROWS:
        raise InputError(f"{label}: more than {MOST_ROWS:,} rows, which is the limit")
    return rows, delimiter


def _regularity(text: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows this delimiter splits at all, and how many to one width."""
    reader = csv.reader(io.StringIO(text[:120_000], newline=""), delimiter=delimiter)
    widths = Counter(len(row) for row in islice(reader, 50) if len(row) > 1)
    return widths.total(), max(widths.values(), default=0)
