"""The module names of release 1, which keep importing although their files have moved."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

MOVED = {
    "fleet.neighbourhoods": "fleet.auto.neighbourhoods",
    "fleet.relaxation": "fleet.auto.relaxation",
    "fleet.search": "fleet.auto.search",
    "fleet.walk": "fleet.pattern_walk",
    "gates.enumeration": "gates.auto.enumeration",
    "gates.intervals": "gates.auto.intervals",
    "gates.search": "gates.auto.search",
    "landing.arrays": "landing.compiled_instance",
    "openshop.intervals": "openshop.auto.intervals",
    "openshop.search": "openshop.auto.search",
    "solving.moves": "sequencing.auto.moves",
    "solving.sequencing": "sequencing.model",
}


class MovedModules:
    """An import hook that gives the very same module under its old name."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "paperlib" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"paperlib.{MOVED[module.__name__.partition('.')[2]]}")


def forward(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a package that was once the single file `module`."""

    def find(name: str) -> Any:
        package = module.rpartition(".")[0]
        if name.startswith("__") or find_spec(f"{package}.{name}"):  # a file of the package: let `import` load it
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(module), name)

    return find
