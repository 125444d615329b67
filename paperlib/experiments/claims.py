"""The papers' claims, each with a rule stated beforehand, and the verdicts that the notebooks compute."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from paperlib import STUDIES
from paperlib.storage import DATA

__all__ = ["PAPER", "PUBLIC", "STAND_IN", "exhibits", "scoreboard", "striking", "totals"]

PAPER, PUBLIC, STAND_IN = "the paper's own data", "public data", "stand-in"
VERDICTS = {True: "reproduced", False: "differs", None: "not testable"}


class Ledger:
    def __init__(self, study: str) -> None:
        self.claims = pd.read_csv(DATA / study / "claims.csv", index_col="claim")
        self.findings: dict[str, dict[str, str]] = {}

    def judge(self, claim: str, holds: bool | None, measured: str, evidence: str) -> pd.Series:
        """Record the outcome of the claim's rule; None means that the runs could not apply it."""
        if evidence not in (PAPER, PUBLIC, STAND_IN):
            raise ValueError(f"unknown kind of evidence: {evidence!r}")
        verdict = VERDICTS[None if holds is None else bool(holds)]
        self.findings[claim] = {"measured": measured, "evidence": evidence, "verdict": verdict}
        return pd.concat([self.claims.loc[claim], pd.Series(self.findings[claim])])

    def table(self) -> pd.DataFrame:
        if open_claims := [claim for claim in self.claims.index if claim not in self.findings]:
            raise RuntimeError(f"no verdict yet on {', '.join(open_claims)}")
        return self.claims.join(pd.DataFrame.from_dict(self.findings, orient="index"))


def scoreboard(folder: str | Path) -> pd.DataFrame:
    """Every verdict under a results folder, with its study and profile. Studies not yet run are absent."""
    files = {study: Path(folder) / study / "claims.csv" for study in STUDIES}
    tables = [pd.read_csv(file).assign(study=study) for study, file in files.items() if file.exists()]
    columns = ["study", "claim", "statement", "place", "rule", "measured", "evidence", "verdict", "profile"]
    return pd.concat(tables, ignore_index=True)[columns] if tables else pd.DataFrame(columns=columns)


def totals(board: pd.DataFrame, by: str = "study") -> pd.DataFrame:
    counts = {name: group["verdict"].value_counts() for name, group in board.groupby(by, sort=False)}
    table = pd.DataFrame(counts, index=list(VERDICTS.values())).T.fillna(0).astype(int)
    table.loc["all"] = table.sum()
    return table.rename_axis(by)


def striking(board: pd.DataFrame) -> pd.DataFrame:
    """Claims that fail on the paper's own numbers, and so depend least on our choices."""
    return board[(board["verdict"] == VERDICTS[False]) & (board["evidence"] == PAPER)]


def exhibits(studies: Iterable[str] = STUDIES) -> pd.DataFrame:
    """Each table and figure of the papers, and what stands for it here."""
    tables = {study: pd.read_csv(DATA / study / "exhibits.csv", index_col="paper").fillna("") for study in studies}
    return pd.concat(tables, names=["study"])
