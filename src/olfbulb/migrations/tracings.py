"""Traced cells, read as the release that made a run read them."""

import warnings
from collections.abc import Callable

from olfbulb.anatomy.traced import Rules
from olfbulb.anatomy.tree import Tree

_OF_0_2_0 = Rules(asks=False, may_be_ragged=True, stems_start_on_soma=False)
_OF_0_1_0 = _OF_0_2_0._replace(mends_axon=False, finds_bushes=False)


def as_read_then(files: list[str], read: Callable[[Rules], list[Tree] | None]) -> list[Tree] | None:
    """Return the shapes by an earlier release's rules. `read` gives them if they are the run's."""
    for rules in (_OF_0_2_0, _OF_0_1_0):
        if trees := read(rules):
            warnings.warn(
                f"{', '.join(files)}: read as the earlier olfbulb that made the run did. "
                "A new run may find another tuft, or longer stems",
                stacklevel=1,  # so that it is shown once
            )
            return trees
    return None
