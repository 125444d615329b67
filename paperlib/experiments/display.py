"""Tables and text for notebooks and pages. Whatever a user wrote is escaped."""

import math
import re
from typing import Any

import pandas as pd


def number(value: float) -> str:
    """Enough digits to compare, and no more."""
    if math.isnan(value):
        return ""
    if 0 < abs(value) < 1e-12:
        return "~0"
    if math.isinf(value) or abs(value) >= 1e4 or math.isclose(value, round(value)):
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 10 else f"{value:.3f}" if abs(value) >= 0.001 else f"{value:.1e}"


def p_value(p: float) -> str:
    return "p undefined" if math.isnan(p) else "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def literal(text: object) -> str:
    """Text that Markdown, HTML and MathJax all leave alone."""
    return re.sub(r"[^\w ,.:;/%+=-]|_", lambda m: "<span>$</span>" if m[0] == "$" else f"&#{ord(m[0])};", str(text))


def has_index(table: pd.DataFrame) -> bool:
    """Whether the row labels say more than the row's position."""
    return not (isinstance(table.index, pd.RangeIndex) and table.index.name is None)


class Shown:
    """A table as a notebook displays it. Its text form is exact and stable, so nbval can compare it."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table.map(_cell)

    def __repr__(self) -> str:
        return self.table.to_csv(lineterminator="\n")

    def _repr_html_(self) -> str:
        with pd.option_context("display.max_colwidth", None):
            html = self.table.to_html(
                index=has_index(self.table), border=0, justify="left", classes="tex2jax_ignore mathjax_ignore"
            )
        return re.sub(r"<td>(?=[^<]*[a-z]{2})", '<td style="text-align: left">', re.sub(r"\n\s*", "", html))


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return " ".join(map(str, value))
    return number(value) if isinstance(value, float) else "" if value is None else str(value)
