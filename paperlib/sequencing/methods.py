"""Which methods know which rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from paperlib.errors import InputError
from paperlib.fields import LARGEST

OURS = ("auto", "fcfs")


def for_method(deadline: str, instance: Any, method: str) -> Any:
    """The papers' methods know none of the optional rules, and need a finite value in the field `deadline`."""
    if method in OURS:
        return instance
    if rules := instance.rules_used():
        raise InputError(
            f"the paper's method {method} does not know the rule {', '.join(f'`{rule}`' for rule in rules)}; "
            f"use {' or '.join(OURS)}, or leave the rule out"
        )
    given = getattr(instance, deadline)
    if np.isfinite(given).all():
        return instance
    beyond_need = np.minimum(np.maximum(np.ceil(instance.traffic().horizon()[1]), instance.target), LARGEST)
    return replace(instance, **{deadline: np.where(np.isfinite(given), given, beyond_need)})
