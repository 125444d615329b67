"""Run suites (all by default) and write their tables into docs/benchmarks.md."""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.suites import SUITES
from paperlib import STUDIES
from paperlib.experiments.manifest import hardware, versions
from paperlib.experiments.publish import markdown_table, with_block
from paperlib.experiments.warm import warm
from paperlib.storage import write_text

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def write_block(name: str, content: str) -> None:
    write_text(PAGE, with_block(PAGE.read_text(encoding="utf-8"), name, content))


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--seeds", type=int, default=2)
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite {unknown.pop()}")
    for study in STUDIES:
        warm(study)
    for name in arguments.suites or SUITES:
        try:
            table = markdown_table(pd.DataFrame(SUITES[name](range(arguments.seeds))))
        except FileNotFoundError as error:
            print(f"{name}: skipped, {error}")
            continue
        print(f"\n{name}\n{table}", flush=True)
        write_block(name, table)
    machine, used = hardware(), versions()
    write_block(
        "machine",
        f"Measured on {machine['cores']} cores ({machine['processor']}, {machine['system']}) with Python "
        f"{used['python']}, OR-Tools {used['ortools']}, HiGHS {used['highsbox']} and numba {used['numba']}.",
    )


if __name__ == "__main__":
    main()
