"""Compiled kernels on disk. A file that is damaged or out of date is compiled again.

numba's own files have no checksum, so a damaged one raises an error or is run as machine code. They also go by the
date of the kernel's own source file, although the kernels and constants that it takes from others are compiled in.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import sigutils
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from paperlib.storage import replacing

DIGEST_SIZE = hashlib.sha256().digest_size


class KernelCache(FunctionCache):
    """One file for each kernel and signature: a seal, then the code. The seal covers the code and what it came from."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        self.function, self.options = function, options

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # whatever is wrong with the file, compiling replaces it
            content = self._file(signature, context.codegen()).read_bytes()
            seal, code = content[:DIGEST_SIZE], content[DIGEST_SIZE:]
            if seal == self._seal(signature, code):
                compiled = self._impl.rebuild(context, pickle.loads(code))
                if tuple(compiled.signature.args) == _arguments(signature):
                    return compiled
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._impl.check_cachable(compiled):
            code = dumps(self._impl.reduce(compiled))
            with suppress(OSError), replacing(self._file(signature, compiled.codegen)) as scratch:
                scratch.write_bytes(self._seal(signature, code) + code)

    def _file(self, signature: Any, codegen: Any) -> Path:
        variant = repr((_arguments(signature), codegen.magic_tuple(), sys.implementation.cache_tag))
        name = f"{Path(self.function.__code__.co_filename).stem}.{self.function.__name__}"
        return Path(self.cache_path, f"{name}.{hashlib.sha256(variant.encode()).hexdigest()[:12]}.nbc")

    def _seal(self, signature: Any, code: bytes) -> bytes:
        tools = (numba.__version__, np.__version__, vars(numba.config)["BOUNDSCHECK"], self.options)
        origin = repr([tools, *_ingredients(self.function, set()), *_field_names(_arguments(signature))])
        return hashlib.sha256(origin.encode() + code).digest()


def _arguments(signature: Any) -> tuple[Any, ...]:
    return tuple(sigutils.normalize_signature(signature)[0])


def _field_names(types: Any) -> Iterator[Any]:
    """Compiled code finds a field of a named tuple by its place."""
    for kind in types:
        yield getattr(kind, "fields", None)
        yield from _field_names(getattr(kind, "types", ()))


def _ingredients(value: Any, seen: set[Any]) -> Iterator[Any]:
    """All that compiling takes from a value: for a function its bytecode and, in turn, whatever that names."""
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value not in seen:
            seen.add(value)
            closure = [cell.cell_contents for cell in value.__closure__ or ()]
            named = _named(value.__globals__, list(_names(value.__code__)), set())
            yield from _ingredients((value.__code__, value.__defaults__, *closure, *named), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, type):
        yield value.__qualname__, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
    elif isinstance(value, int | float | complex | str | bytes | np.generic | np.dtype | frozenset | None):
        yield value


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _named(space: dict[str, Any], names: list[str], entered: set[ModuleType]) -> Iterator[Any]:
    """The values of these names, also as attributes of a module. numpy's and numba's go by their versions."""
    for value in (space[name] for name in names if name in space):
        if not isinstance(value, ModuleType):
            yield value
        elif value not in entered and value.__name__.partition(".")[0] not in ("numpy", "numba"):
            entered.add(value)
            yield from _named(vars(value), names, entered)
