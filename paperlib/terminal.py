"""How results are printed."""

import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from paperlib.solving.result import Result

MOST_ROWS = 60


def printable(text: object) -> str:
    """Users' text must not reach the terminal as control codes."""
    return "".join(repr(c)[1:-1] if c < " " and c != "\n" else c for c in str(text))


def note(text: object) -> None:
    print(printable(text), file=sys.stderr)


def describe(objectives: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {value}" for name, value in objectives.items())


def print_table(rows: Sequence[Mapping[str, Any]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    table = Table(*(Column(name, overflow="fold") for name in rows[0]), box=box.SIMPLE)
    for row in rows[:MOST_ROWS]:
        table.add_row(*(Text(printable(" ".join(v) if isinstance(v, list) else v)) for v in row.values()))
    Console().print(table)
    if len(rows) > MOST_ROWS:
        print(f"... and {len(rows) - MOST_ROWS:,} more rows; --out DIR writes them all.")


def print_result(result: "Result") -> None:
    bound = "" if result.bound is None else f", bound {result.bound}"
    print(f"{result.study} by {result.method}: {result.status}{bound}, {result.seconds:.2f} s")
    if not result.solutions:
        return
    print(describe(result.objectives))
    if len(result.solutions) > 1:
        print_table([{"solution": k, **solution.objectives} for k, solution in enumerate(result.solutions, 1)])
        print("Solution 1:")
    print_table(result.schedule)
    if result.best.rotations:
        print_table(result.best.rotations)
