"""From a table's responses to the levels of a model's glomeruli, and an account of how."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from olfbulb.anatomy.layers import glomeruli_um, level
from olfbulb.arrays import Floats
from olfbulb.config.overlays import Overlays
from olfbulb.errors import InputError, same_name, unknown
from olfbulb.odors import full_level, levels_of
from olfbulb.odors.layer_account import check_layer
from olfbulb.readers.tables.labels import listed, plain_names
from olfbulb.readers.tables.odor_table import HOW_TO_NEGATE, OdorTable, read_odor_file
from olfbulb.schema import Spec
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.fields import Mistake
from olfbulb.schema.odor_checks import check_levels, spell_odors
from olfbulb.schema.odors import NO_ODOR, OdorFile, ResponseFile
from olfbulb.schema.stimuli import Sniffs

_MOST_NOTES = 5  # `olfbulb odors` shows them all
_PLACED = "The bulb has the table's {} glomeruli, at their own distances as seen from above."
_MAYBE_SECONDS = 10  # onsets that are all smaller


def with_table_odor(experiment: Spec, kept_by: Overlays | None = None) -> Spec:
    """Return the experiment with levels in place of `odor_table`, so that it needs no file.

    `kept_by` are the layers that it came from. They keep the table for its later copies.
    """
    kept_by, table = kept_by or Overlays(), None
    if source := experiment.odor_table:
        table = kept_by.read_once(("odor_table",), partial(read_odor_file, source))
        table = _named_as_asked(table, experiment)
        experiment = _with_levels(experiment, source, table)
    if timing := experiment.onset_table:
        onsets = kept_by.read_once(("onset_table",), partial(_read_onsets, timing))
        is_placed = bool(source and source.place_glomeruli)
        experiment = _with_onsets(experiment, _named_as_asked(onsets, experiment), table, is_placed)
    check_layer(experiment)
    return experiment


def _with_levels(experiment: Spec, source: ResponseFile, table: OdorTable) -> Spec:
    model, experiment = experiment, experiment.model_copy(update={"odor_table": None}, deep=True)
    names = _wanted(experiment, table)
    if not names:
        return experiment
    if not experiment.glomeruli:
        raise InputError(f"{experiment.name}: has no mitral cells to give an odor to")
    measured = table.responses[[table.odors.index(name) for name in names]]
    scale, why = _scale(model, table, source)
    odors: dict[str, Any] = {
        key: odor for key, odor in experiment.odors.items() if not same_name(key, names)
    }
    for name, responses in zip(names, measured, strict=True):
        levels, how = np.fmax(responses, 0) * scale, _PLACED.format(len(responses))
        if not source.place_glomeruli:
            levels, how = _onto_glomeruli(experiment, table, levels)
        odors[name] = levels.tolist()
    # Kept only with the glomerular layer, whose mean is over all of the table's glomeruli.
    if params := experiment.glomerular_layer_params:
        others = {k: v for k, v in (params.measured or {}).items() if not same_name(k, names)}
        whole = (np.fmax(measured, 0) * scale).tolist()
        params.measured = others | dict(zip(names, whole, strict=True))
        params.full_level = full_level(model)
    which = f"odor {names[0]} is" if len(names) == 1 else f"odors {', '.join(names)} are"
    verb = "reaches" if params else "drives"  # the layer decides which are driven
    told = [
        f"The {which} from {table.source}.",
        *table.notes[:_MOST_NOTES],
        f"A level is {scale:.4g} times the response, {why}; {np.sum(measured < 0)} negative and "
        f"{np.isnan(measured).sum()} missing responses count as 0.",
        *(
            f"A sniff's peak conductance is {each.peak_ns:g} nS times the level."
            for each in experiment.stimSourceParams.values()
            if isinstance(each, Sniffs)
        ),
        how,
        *(
            f"{name} {verb} {np.count_nonzero(odors[name])} glomeruli, "
            f"the strongest at level {np.max(odors[name]):.3g}."
            for name in names[:_MOST_NOTES]
        ),
    ]
    if own := [name for name in experiment.presented if name not in names]:
        told.append(f"Not in the table, and so the experiment's own: {', '.join(own)}.")
    return experiment.model_copy(update={"odors": odors, "odor_source": " ".join(told)})


def _with_onsets(
    experiment: Spec, table: OdorTable, measured: OdorTable | None, is_placed: bool
) -> Spec:
    """Return the experiment with the table's onsets, mapped as the `measured` responses were."""
    onsets, lacking = dict(experiment.onsets_ms or {}), 0
    for name in [name for name in experiment.presented if name not in onsets]:
        times = _row(table, name)
        if times is None or np.isnan(times).all():
            raise InputError(
                f"{table.source}: has no onsets for '{name}'. Give it some, if only 0 ms; the "
                f"table's odors: {listed(table.odors)}"
            )
        row = _row(measured, name) if measured else None
        weights = levels_of(experiment, name) if row is None else np.fmax(row, 0)
        ours, theirs = table.positions, measured.positions if measured else None
        are_elsewhere = ours is not None and theirs is not None and not np.array_equal(ours, theirs)
        if len(times) != len(weights) or are_elsewhere:
            raise InputError(
                f"{table.source}: has {len(times)} glomeruli, which should be the {len(weights)} "
                f"that have levels for '{name}', in the same order and at the same positions"
            )
        lacking += int(np.sum(np.isnan(times) & (weights > 0)))
        weighted = weights * np.nan_to_num(times, nan=np.nanmedian(times))
        if measured and row is not None and not is_placed:
            weighted, weights = (
                _onto_glomeruli(experiment, measured, each)[0] for each in (weighted, weights)
            )
        onsets[name] = np.round(weighted / np.where(weights > 0, weights, 1), 6).tolist()
    told = [experiment.odor_source, f"The glomeruli's onsets are from {table.source}."]
    if lacking:
        told.append(f"{lacking:,} responses without an onset take their odor's median.")
    account = " ".join(filter(None, told))
    return experiment.model_copy(
        update={"onset_table": None, "onsets_ms": onsets or None, "odor_source": account}
    )


def _row(table: OdorTable, odor: str) -> Floats | None:
    name = same_name(odor, table.odors)
    return None if name is None else np.asarray(table.responses[table.odors.index(name)])


def _read_onsets(source: OdorFile) -> OdorTable:
    try:
        table = read_odor_file(source)
    except InputError as error:
        about = "Give a flag as its key, such as onset_table.keep for --keep."
        raise InputError(f"onset_table: {error} {about * ('--' in str(error))}".strip()) from None
    if np.nanmin(table.responses) < 0:
        raise InputError(f"{table.source}: has a negative onset; leave a missing one empty")
    if source.scale is None and 0 < (latest := np.nanmax(table.responses)) < _MAYBE_SECONDS:
        raise InputError(
            f"{table.source}: its latest onset is {latest:g}. If that is in seconds, set "
            "onset_table.scale to 1000; if in ms, to 1"
        )
    return replace(table, responses=table.responses * abs(source.scale or 1))


def _named_as_asked(table: OdorTable, experiment: Spec) -> OdorTable:
    """The table, where the experiment has other names for its odors that can mean nothing else."""
    mixed = (name for parts in (experiment.mixtures or {}).values() for name in parts)
    asked = {*experiment.presented, *mixed}
    # The odor 7410 may stand in the file as 7410.0.
    as_in_file = {plain_names([name])[0]: name for name in asked if name not in table.odors}
    return replace(
        table, odors=[name if name in asked else as_in_file.get(name, name) for name in table.odors]
    )


def _wanted(experiment: Spec, table: OdorTable) -> list[str]:
    """The table's odors that the experiment names. Phases and mixtures may name its own too."""
    own = [name for name in experiment.odor_names if not same_name(name, table.odors)]
    mixtures = experiment.mixtures or {}
    # An inherited odor must not pass for one of the table's.
    if experiment.uses_own_odor and not same_name(
        experiment.odor, [*table.odors, *mixtures, NO_ODOR]
    ):
        problem = unknown("odor", experiment.odor, table.odors)
        raise InputError(f"{table.source}: {problem} Choose one with --odor.")
    try:
        spell_odors(experiment, [*table.odors, *own])
        check_levels(experiment, [name for name in experiment.presented if name in own])
    except Mistake as mistake:
        raise InputError(f"{table.source}: {'.'.join(mistake.path)}: {mistake}") from None
    named = [*experiment.presented, *(part for parts in mixtures.values() for part in parts)]
    named += [name for name in experiment.onsets_ms or {} if name not in mixtures]
    return [name for name in dict.fromkeys(named) if name not in own]


def _scale(experiment: Spec, table: OdorTable, source: ResponseFile) -> tuple[float, str]:
    """Return one factor for the whole table, so that weak odors stay weak, and its reason."""
    if source.scale is not None:
        return abs(source.scale), "as given"
    top, greatest = experiment.greatest_level, float(np.nanmax(table.responses))
    if greatest <= 0:
        raise InputError(
            f"{table.source}: has no response above 0; if a response is a fall, {HOW_TO_NEGATE}"
        )
    if level := source.mean_level:
        mean = float(np.fmax(table.responses, 0).mean())
        return level / mean, f"so that the table's mean, {mean:.4g}, becomes {level:g}"
    return top / greatest, f"so that the table's greatest, {greatest:.4g}, becomes {top:g}"


def _onto_glomeruli(experiment: Spec, table: OdorTable, levels: Floats) -> tuple[Floats, str]:
    ours, theirs, places = experiment.glomeruli, len(levels), table.positions
    if experiment.in_bulb and experiment.bulb and places is not None:
        return _by_nearness(experiment.bulb, places, levels)
    order = "in the file's order"
    if places is not None:
        centred = places - places.mean(axis=0)
        axis = np.linalg.eigh(centred.T @ centred).eigenvectors[:, -1]
        along = centred @ axis * np.sign(axis[np.abs(axis).argmax()])
        levels = levels[np.argsort(along.round(9), kind="stable")]
        order = "in order along the long axis of their positions"
    told = f"The table's {theirs} glomeruli go onto the model's {ours} {order}"
    if theirs <= ours:
        spread = "one to one" if theirs == ours else "each onto a run of neighbours"
        return levels[np.arange(ours) * theirs // ours], f"{told}, {spread}."
    target = np.arange(theirs) * ours // theirs
    means = np.bincount(target, levels) / np.bincount(target)
    return means, f"{told}; neighbours that share one are averaged."


def _by_nearness(bulb: Bulb, places: Floats, levels: Floats) -> tuple[Floats, str]:
    ours, frame = glomeruli_um(bulb), "which lie on this bulb"
    if (
        places.shape[1] < 3
        or np.abs(level(bulb, bulb.semi_axes_um.glomeruli, places) - 1).max() > 0.2
    ):
        # An image's unit and origin are its own.
        ours, places = _in_unit_square(ours), _in_unit_square(places)
        frame = "with both maps stretched over one rectangle in x and y"
    nearest = np.array([np.linalg.norm(places - point, axis=1).argmin() for point in ours])
    return levels[nearest], (
        f"Each of the model's {len(ours)} glomeruli takes the nearest of the table's "
        f"{len(places)}, {frame}; that uses {len(set(nearest.tolist()))} of them."
    )


def _in_unit_square(points: Floats) -> Floats:
    flat = points[:, :2]
    size = np.ptp(flat, axis=0)
    return np.asarray((flat - flat.min(axis=0) - size / 2) / np.where(size > 0, size, 1))
