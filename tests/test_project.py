"""The repository's own files agree with each other."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import paperlib
from paperlib.experiments import claims, publish

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
WANTED = PROJECT["dependencies"] + [line for extra in PROJECT["optional-dependencies"].values() for line in extra]


def test_the_conda_environment_is_in_step():
    pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert sorted(pip) == sorted([*WANTED, "--constraint requirements.txt", "--editable ."])


def test_the_pins_are_in_step():
    lines = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    for wanted in map(Requirement, WANTED):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
    assert "highspy" not in pins


def test_imports_run_one_way():
    """Only the command line and the warm-up reach a study, and they do so by name."""
    for path in (ROOT / "paperlib").rglob("*.py"):
        modules = [n.module for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom)]
        reached = {m.split(".")[1] for m in modules if m.startswith("paperlib.")} & set(paperlib.STUDIES)
        assert reached <= {path.parent.name}, path


@pytest.mark.parametrize("name", [*paperlib.STUDIES, "overview"])
def test_the_stored_notebooks_are_full_runs(name):
    text = (ROOT / "notebooks" / f"{name}.ipynb").read_text()
    cells = [cell for cell in nbformat.reads(text, 4).cells if cell.cell_type == "code"]
    assert len(text.encode()) < 3_000_000
    assert [cell.execution_count is not None for cell in cells] == [True] * len(cells)
    assert {output.output_type for cell in cells for output in cell.outputs} <= {"display_data", "execute_result"}
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in cells) == 1
    assert "**full**" in text or "Profile: full" in text
    assert not re.search(r"[\s\"'](/(home|root|tmp|Users)/|[A-Z]:\\\\[A-Z])", text)


def test_every_exhibit_has_its_file():
    for (study, _), row in claims.exhibits().iterrows():
        assert row["ours"] or row["note"]
        assert all((ROOT / "figures" / study / name).exists() for name in row["ours"].split())


def test_the_readme_shows_the_published_findings():
    assert publish.findings(ROOT / "figures") in (ROOT / "README.md").read_text()


def test_the_wheel_carries_notebooks_and_data(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "from paperlib import gates, storage; print(gates.example(), *sorted(storage.NOTEBOOKS.iterdir()), sep='\\n')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    example, *notebooks = done.stdout.splitlines()
    assert example == "<gates: 8 flights on 3 gates>"
    assert len(notebooks) == 6
    assert all(Path(path).is_relative_to(tmp_path / "site") for path in notebooks)
