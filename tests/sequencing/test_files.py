"""The optional rules as a user states them, and what the command line says."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from paperlib import InputError, InputWarning, landing, runway
from paperlib.experiments.lab import Lab
from tests.sequencing.cases import RULES, draw

TRIALS = Path(__file__).parent / "trials"


@pytest.mark.parametrize(
    ("study", "trial", "optimum", "broken"),
    [
        ("landing", "batching", 11352, ""),
        ("landing", "closure", 60, "closure: aircraft B uses runway 2 at 10, which is closed from 0 to 200"),
        ("runway", "dependent", 40, "separation: aircraft B follows A by 0 on different runways"),
        ("landing", "eligibility", 60, "runways: aircraft B uses runway 2, but may use only 1"),
        ("landing", "first-come", 61, ""),
        ("landing", "frozen", 10, "fixed_runway: aircraft B uses runway 1, but is fixed to runway 2"),
        ("runway", "operation-by-class", 50, ""),
        ("landing", "position-shift", 1347, "max_shift: aircraft D is number 1 to move and number 4 by target"),
        ("landing", "precedence", 300, "precedence: aircraft A must move no later than B"),
        ("landing", "queue", 762, ""),
        ("runway", "target-only", 60, ""),
        ("runway", "wake-letters", 110, ""),
    ],
)
def test_trials(run, study, trial, optimum, broken):
    result = run("solve", study, TRIALS / trial, "--json", "--iterations", 500).json()
    assert (result["status"], result["bound"]) == ("optimal", optimum)
    if broken:
        done = run("check", study, TRIALS / trial, TRIALS / trial / "bad_plan.csv")
        assert done.code == 1
        assert broken in done.out


def test_an_overloaded_runway_is_explained(run):
    done = run("solve", "landing", TRIALS / "overloaded")
    assert (done.code, "infeasible" in done.out) == (1, True)
    assert [part for part in ("60 aircraft", "need at least 4700", "span 4090") if part not in done.err] == []


def test_solve_prints_the_gap_and_the_saving(run):
    assert "cost 590" in run("solve", "landing", TRIALS / "first-come", "--method", "fcfs").out
    out = run("solve", "landing", TRIALS / "first-come").out
    assert "bound 61, gap 0%" in out
    assert "gives 590; this schedule saves 529 (89.7%)" in out


def test_wake_letters_take_the_studys_table():
    words = runway.files.standard_separation(["arrival", "departure", "arrival"], ["small", "medium", "heavy"])
    assert (runway.read(TRIALS / "wake-letters").separation == words * ~np.eye(3, dtype=bool)).all()


@pytest.mark.parametrize("study", [landing, runway])
@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_rules_are_written_and_read_back(study, name, tmp_path):
    for seed in range(6):
        study.write(case := draw(study, seed, RULES), path := tmp_path / f"{seed}{name}")
        assert study.read(path) == case


@pytest.fixture
def folder(tmp_path):
    def make(**tables):
        shutil.copy(TRIALS / "closure" / "separation.csv", tmp_path)
        for name, text in ({"aircraft": "id,target,class\nA,10,M\nB,20,M"} | tables).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return tmp_path

    return make


@pytest.mark.parametrize("study", [landing, runway])
def test_target_alone_is_enough(study, folder):
    case = study.read(folder())
    assert study.solve(case).objectives[study.STUDY.headline] == 50
    rows = [{"id": "A", "runway": 1, "time": 9}, {"id": "B", "runway": 1, "time": 10**9}]
    assert [rule[:18] for rule in study.check(case, rows)] == ["window: aircraft A"]


def test_a_misspelt_column_does_not_default_in_silence(folder):
    with pytest.warns(InputWarning) as caught:
        landing.read(folder(aircraft="id,target,lastest,class\nA,10,20,M"))
    assert any("latest (no deadline)" in str(warning.message) for warning in caught)


def test_the_runways_are_as_many_as_the_rules_name(folder):
    with pytest.warns(InputWarning, match="taken as 2"):
        assert landing.read(folder(closures="runway,from,to\n2,0,")).runways == 2


def test_closures_count_from_the_aircrafts_first_day(folder):
    aircraft = "id,target,class\nA,2031-05-01 23:50,M\nB,2031-05-02 00:10,M"
    closures = "runway,from,to\n1,2031-05-02 00:00,2031-05-02 01:00"
    case = landing.read(folder(aircraft=aircraft, closures=closures, settings="key,value\ntime_unit,minutes"))
    assert case.closures.tolist() == [[1, 1440, 1500]]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"aircraft": "id,target,class,runways\nA,0,M,27L"}, r"aircraft.csv, row 2, column 'runways'.*a number from 1"),
        ({"aircraft": "id,target,class,runways\nA,0,M,1 3"}, r"aircraft.csv, row 2, column 'runways'.*from 1 to 2"),
        ({"aircraft": "id,target,class,fixed_runway\nA,0,M,3"}, r"row 2, column 'fixed_runway'.*from 1 to 2"),
        ({"aircraft": "id,target,class,weight\nA,0,M,1\nB,0,M,"}, r"row 3, column 'weight'.*a value is needed"),
        ({"closures": "runway,from,to\n1,0,5\n3,0,5"}, r"closures.csv, row 3, column 'runway'.*from 1 to 2"),
        ({"closures": "runway,from,to\n1,9,5"}, r"closures.csv, row 2, column 'to'.*must end after it starts"),
        ({"closures": "runway,from,to\n1,2031-05-02 00:00,"}, r"closures.csv, row 2.*with or without a date"),
        ({"precedence": "first,second\nA,Z"}, r"precedence.csv, row 2, column 'second'.*unknown aircraft"),
        ({"precedence": "first,second\nA,B\nB,B"}, r"precedence.csv, row 3.*cannot precede itself"),
        ({"settings": "key,value\nmax_shift,1.5"}, r"settings.csv, row 2.*max_shift must be a whole number"),
        ({"settings": "key,value\nstands,3"}, r"aircraft.csv, row 1: the column 'operation' is missing"),
        ({"aircraft": "id,op,target,class\nA,A,0,S\nB,A,0,L", "separation": ""}, r"row 3.*large or light"),
    ],
)
def test_faults_are_located(folder, tables, message):
    with pytest.raises(InputError, match=message):
        runway.read(folder(**{"settings": "key,value\nrunways,2\ntime_unit,minutes"} | tables))


def test_a_notebook_leaves_out_the_methods_that_refuse_a_case(tmp_path):
    lab = Lab(landing, out=tmp_path)
    lab.own_case(str(TRIALS / "closure"), ["milp", "auto", "fcfs"])
    assert pd.read_csv(lab.draft / "own_case.csv")["method"].tolist() == ["auto", "fcfs"]
