"""Programs written against release 1 keep working."""

import shutil
from importlib import import_module
from pathlib import Path

import pytest

from paperlib import STUDIES, gates
from paperlib.experiments import claims, manifest, reproduce
from paperlib.experiments.lab import Lab
from paperlib.experiments.overview import Overview

STORED = Path(__file__).parent / "stored"


def test_every_name_of_release_1_still_imports():
    missing = []
    for line in (STORED / "names_v1.txt").read_text().splitlines():
        module, *names = line.split()
        found = import_module(module)
        missing += [f"{module}.{name}" for name in names if not hasattr(found, name)]
    assert not missing


def test_an_old_name_gives_the_module_itself():
    from paperlib.gates import search
    from paperlib.gates.auto import search as moved

    assert search is moved
    assert moved.__name__ == moved.__spec__.name == "paperlib.gates.auto.search"


@pytest.mark.parametrize("study", STUDIES)
def test_a_notebook_of_release_1_still_runs(study, tmp_path, monkeypatch):
    """Its code cells, unchanged, and then those of that release's overview."""
    monkeypatch.setattr(reproduce, "NOTEBOOKS", STORED / "notebooks_v1")
    (tmp_path / "primer.ipynb").write_text('{"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}')
    entries = dict(reproduce.reproduce([study], tmp_path, {"profile": "quick", "seed": 0, "input": ""}))
    assert {name: entry.get("error") for name, entry in entries.items()} == {study: None, "overview": None}
    assert list(claims.scoreboard(tmp_path)["claim"]) == list(claims.Ledger(study).claims.index)


def test_the_results_folder_of_release_1_still_opens():
    folder = STORED / "results_v1"
    assert manifest.read(folder)["gates"]["status"] == "ok"
    assert claims.totals(claims.scoreboard(folder)).loc["gates", ["reproduced", "differs"]].tolist() == [2, 4]
    overview = Overview(folder)
    assert "Verdicts on 6 claims: differs 4, reproduced 2" in overview.answer().data
    assert overview.every_claim().data.count("**differs**") == 4


def test_a_new_run_replaces_the_files_that_release_1_listed(tmp_path):
    out = shutil.copytree(STORED / "results_v1", tmp_path / "results")
    for name in ("gantt.png", "mine.png"):
        (out / "gates" / name).touch()
    lab = Lab(gates, out=out)
    for claim in lab.ledger.claims.index:
        lab.judge(claim, None, "nothing", "stand-in")
    lab.finish()
    assert sorted(file.name for file in (out / "gates").iterdir()) == ["claims.csv", "mine.png", "summary.json"]
