"""The record of a `reproduce` run: versions, seeds, data checksums, hardware and times."""

import json
import os
import platform
import re
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

import paperlib
from paperlib.storage import DATA, checksum, write_text

FORMAT_VERSION = 1


def hardware() -> dict[str, Any]:
    processor, memory = platform.processor(), None
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    with suppress(AttributeError, ValueError, OSError):
        memory = round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30)
    return {
        "processor": processor,
        "cores": os.cpu_count(),
        "memory_gib": memory,
        "system": f"{platform.system()} {platform.machine()}",
    }


def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "paperlib": paperlib.__version__}
    with suppress(metadata.PackageNotFoundError):
        for requirement in metadata.requires("paperlib") or ():
            with suppress(metadata.PackageNotFoundError):
                name = re.split(r"[^\w-]", requirement)[0]
                found[name] = metadata.version(name)
    return found


def read(out: Path) -> dict[str, Any]:
    """The notebooks that have run in a results folder, by name."""
    with suppress(OSError, ValueError, KeyError):
        return dict(json.loads((out / "manifest.json").read_text(encoding="utf-8"))["notebooks"])
    return {}


def record(out: Path, name: str, entry: dict[str, Any]) -> None:
    """Add a notebook's entry to those of earlier runs in the same folder."""
    summary = out / name / "summary.json"
    if entry["status"] == "ok" and summary.exists():
        stored = json.loads(summary.read_text(encoding="utf-8"))
        entry = {key: value for key, value in stored.items() if key not in ("files", "format_version")} | entry
    manifest = {
        "format_version": FORMAT_VERSION,
        "versions": versions(),
        "hardware": hardware(),
        "bundled_data_checksums": {s: checksum(sorted((DATA / s).rglob("*.csv"))) for s in paperlib.STUDIES},
        "notebooks": read(out) | {name: entry | {"finished": datetime.now(UTC).isoformat(timespec="seconds")}},
    }
    write_text(out / "manifest.json", json.dumps(manifest, indent=1) + "\n")
