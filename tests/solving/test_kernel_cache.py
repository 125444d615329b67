"""The cache of compiled kernels never crashes a run and never serves old code."""

import importlib
import sys

import pytest

FILES = {
    "numbers_used": """
from collections import namedtuple
import numpy
STEP = 1
Pair = namedtuple('Pair', 'left right')
RECORD = numpy.dtype([('spare', 'i4')])
""",
    "inner_kernel": """
import numpy
import numbers_used
from paperlib.solving.compiled import kernel
@kernel
def inner(x):
    return 10 * x + numbers_used.STEP * len(numpy.empty(1, numbers_used.RECORD))
""",
    "outer_kernel": """
from inner_kernel import inner
from numbers_used import Pair
from paperlib.solving.compiled import kernel
@kernel
def outer(pair):
    return inner(pair.left)
""",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports the files anew, as a new process would, and gives the answer and whether it came from the cache."""
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")

    def run():
        module = importlib.import_module("outer_kernel")
        try:
            return module.outer(module.Pair(left=2, right=3)), bool(module.outer.stats.cache_hits)
        finally:
            for name in FILES:
                del sys.modules[name]

    assert run() == (21, False)
    return run


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda content: content[: len(content) // 2], lambda content: bytes(len(content)), flipped],
    ids=["emptied", "cut", "zeroed", "one bit"],
)
def test_a_damaged_cache_is_rebuilt(start, tmp_path, damage):
    for file in (tmp_path / "__pycache__").iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(21, False), (21, True)]


def test_a_cache_that_cannot_be_written_is_done_without(start, tmp_path):
    for file in list((tmp_path / "__pycache__").iterdir()):
        file.unlink()
        file.mkdir()
    assert start() == (21, False)


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("inner_kernel", "10 * x", "20 * x", (41, False)),
        ("numbers_used", "STEP = 1", "STEP = 2", (22, False)),
        ("numbers_used", "left right", "right left", (21, False)),
        ("numbers_used", "spare", "renamed", (21, False)),
        ("outer_kernel", "@kernel", "# A remark\n@kernel", (21, True)),
    ],
)
def test_a_kernel_is_compiled_again_just_when_what_it_uses_changes(start, tmp_path, name, old, new, expected):
    (tmp_path / f"{name}.py").write_text(FILES[name].replace(old, new))
    assert start() == expected
