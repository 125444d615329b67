"""The plot style: the Okabe-Ito colours, which stay apart under colour blindness, and users' text kept as text."""

import io
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from paperlib.storage import replacing

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#F0E442", "#999999")
BLUE, ORANGE, GREEN, RED = COLOURS[:4]
GREY = "#666666"
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
# Fonts for the scripts that DejaVu Sans lacks, used where they are installed.
FALLBACKS = (
    "Noto Sans CJK SC", "Noto Sans CJK JP", "Noto Sans SC", "WenQuanYi Zen Hei", "Microsoft YaHei", "PingFang SC",
    "Hiragino Sans", "Malgun Gothic", "Noto Sans Devanagari", "Noto Sans Thai", "Arial Unicode MS",
)  # fmt: skip


@cache
def _families() -> list[str]:
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in FALLBACKS if name in installed)]


@cache
def _glyphs() -> frozenset[int]:
    fonts = (font_manager.get_font(font_manager.findfont(name)) for name in _families())
    return frozenset(code for font in fonts for code in font.get_charmap())


@contextmanager
def styled() -> Iterator[None]:
    settings: dict[Any, Any] = {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.titlesize": 10,
        "axes.formatter.useoffset": False,
        "grid.color": "#e8e8e8",
        "font.family": _families(),
        "font.size": 9,
        "figure.titlesize": 11,
        "legend.frameon": False,
        "savefig.dpi": 110,
        "savefig.facecolor": "white",
    }
    with mpl.rc_context(settings):
        yield


class Chart(Figure):
    """A figure that keeps the style when it is saved, and shows itself in a notebook without pyplot."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained")

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", metadata={"Software": None})
        return buffer.getvalue()


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix.removeprefix(".") or "png")


def labels(names: Sequence[str], longest: int = 16) -> list[str]:
    """Ids fit to draw: `$` starts no formula, and an id that no installed font has becomes its row number."""
    shown = []
    for row, name in enumerate(names, 1):
        name = " ".join(name.split())
        if any(ord(c) not in _glyphs() and unicodedata.category(c) != "Cf" for c in name):
            name = f"#{row}"
        shown.append((name if len(name) <= longest else f"{name[:4]}…{name[5 - longest :]}").replace("$", r"\$"))
    return shown


def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = mpl.colors.to_rgb(colour)
    return "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.5 else "white"
