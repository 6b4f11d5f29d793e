"""A user's model, as what it changes in the built-in one that it comes from."""

from functools import cache
from itertools import chain
from typing import Any

from olfbulb.checks.claims import all_claims
from olfbulb.config.differences import differences
from olfbulb.config.no_effect import built_in_of
from olfbulb.config.resolve import as_data, read_source
from olfbulb.readers import catalog
from olfbulb.schema import Spec
from olfbulb.schema.experiment_keys import LABELS

PROTOCOL = ("duration", "seed", "odor", "phases", "trials")  # each claim has its own
RECORDINGS = ("recordCells", "recordTraces", "recordStep", "recordLFP", "record_events")
# In a finished run, these tell which of a claim's runs it is.
OF_A_RUN = ("weights_from", "weights_digest", "plasticity", "concentration", *RECORDINGS)

Edit = tuple[tuple[str, ...], Any]


@cache
def model_of(experiment: str) -> str | None:
    """Return the built-in model that the experiment is or extends; or else that of its claims."""
    files = read_source(experiment).overlays.files
    names = {path.resolve(): name for name, path in catalog.models().items()}
    extended = (names[file] for file in files if file in names)  # the nearest comes first
    claimed = (
        claim.model
        for claim in all_claims()
        if any(each.run and each.run.experiment == experiment for each in claim.of.values())
    )
    return next(chain(extended, claimed), None)


def edits_in(experiment: Spec, ignored: tuple[str, ...] = ()) -> tuple[str | None, list[Edit]]:
    """Return the built-in model's name, and the values that differ from what it comes from."""
    if not (base := built_in_of(experiment)):
        return None, []
    if base.odor_table and not experiment.odor_table:  # its odors have been read into it
        ignored += ("odor_table", "odors")
    found = differences(base.as_declared(), experiment.as_declared(), LABELS + PROTOCOL + ignored)
    return model_of(base.name), [(each.path, each.new) for each in found]


def applying(edits: list[Edit], experiment: Spec) -> list[Edit]:
    """The edits, without those in a part that the experiment lacks, such as its granule cells."""
    data, kept = as_data(experiment), []
    for path, value in edits:
        block: Any = data
        for key in path[:-1]:
            block = block.get(key) if isinstance(block, dict) else None
        if isinstance(block, dict) and (value is not None or path[-1] in block):
            kept.append((path, value))
    return kept
