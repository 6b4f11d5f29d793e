"""The sizes of populations, as summaries give them."""

from collections.abc import Mapping
from typing import Any

from olfbulb.schema.populations import FIRST_NAMES


def cell_counts(sizes: Mapping[str, int]) -> dict[str, Any]:
    """All under "populations", and two also under the keys that every summary has had."""
    return {"populations": dict(sizes)} | {
        f"{name}_cells": sizes.get(name, 0) for name in FIRST_NAMES
    }


def sizes_in(summary: Mapping[str, Any]) -> dict[str, int]:
    """By population. An older summary has only those two keys."""
    return dict(
        summary.get("populations") or {name: summary[f"{name}_cells"] for name in FIRST_NAMES}
    )
