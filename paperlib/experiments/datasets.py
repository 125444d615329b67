"""Public benchmark files: where they are looked for, and how the OR-Library's are fetched."""

import csv
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_cache_dir

from paperlib.storage import DATA, replacing

__all__ = ["find"]

OR_LIBRARY = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/"


class FetchError(Exception):
    pass


def cache() -> Path:
    return Path(os.environ.get("PAPERLIB_CACHE") or user_cache_dir("paperlib"))


def find(relative: str) -> Path | None:
    """A file such as `airland/airland1.txt` under $PAPERLIB_DATA, or else in the cache."""
    folders = [os.environ.get("PAPERLIB_DATA"), cache()]
    return next((path for folder in folders if folder and (path := Path(folder) / relative).exists()), None)


def digest(path: Path) -> str:
    """SHA-256 of a file's words joined by single spaces, so that line endings do not matter."""
    return hashlib.sha256(b" ".join(path.read_bytes().split())).hexdigest()


def registry() -> dict[str, str]:
    with (DATA / "landing" / "or_library.csv").open(encoding="utf-8") as file:
        return {row["file"]: row["sha256"] for row in csv.DictReader(file)}


def fetch(address: str = OR_LIBRARY) -> Iterator[tuple[Path, bool]]:
    """Each file in turn, and whether it had to be downloaded. A file that fails its checksum is not kept."""
    import pooch

    for name, expected in registry().items():
        path, url = cache() / "airland" / name, f"{address.rstrip('/')}/{name}"
        if needed := not (path.exists() and digest(path) == expected):
            with replacing(path) as scratch:
                try:
                    pooch.HTTPDownloader(timeout=30)(url, str(scratch), None)
                except (OSError, ValueError) as error:
                    raise FetchError(f"could not download {url}: {error}") from None
                if digest(scratch) != expected:
                    raise FetchError(f"{url} does not have the expected checksum, and was not kept")
        yield path, needed
