"""One cell on its own, as in a slice rig."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, TypeAdapter

from olfbulb.api.arguments import (
    Flag,
    Number,
    PathLike,
    Settings,
    Shape,
    Text,
    Whole,
    as_list,
    as_settings,
    checked,
    several,
)
from olfbulb.api.experiment import spec_of
from olfbulb.api.tables import with_tables_saved
from olfbulb.config.netpyne_objects import plain
from olfbulb.config.resolve import Setting
from olfbulb.disk import staged
from olfbulb.errors import InputError
from olfbulb.execution.cell_protocol import measure_cell
from olfbulb.schema.drugs import as_words

TABLES, FIGURE = ("traces", "currents"), "traces.png"


def _blocked_shares(given: Any) -> dict[str, Any]:
    if isinstance(given, Mapping):
        return dict(plain(given))
    if not all(isinstance(name, str) for name in as_list(given)):
        raise ValueError("should be a channel's name, several, or a dict of their blocked shares")
    named = (text.partition("=") for text in as_list(given))
    return {name: share if equals else 1 for name, equals, share in named}


Numbers = Annotated[Any, several(Number)]
_NUMBERS: TypeAdapter[list[float]] = TypeAdapter(Numbers)


def _one_or_more(given: Any) -> float | list[float]:
    """Return a number as it is, and several or none as a list."""
    numbers = _NUMBERS.validate_python(given)
    return numbers[0] if isinstance(plain(given), int | float) else numbers


OneOrMore = Annotated[Any, PlainValidator(_one_or_more)]
Drugs = Annotated[Any, PlainValidator(_blocked_shares)]


@checked
def cell(
    model: Any,
    population: Text,
    *,
    step_na: OneOrMore = None,
    sniff_ns: Number | None = None,
    duration: Whole | None = None,
    ramp_na: Number | None = None,
    noise_na: Number | None = None,
    noise_tau_ms: Number | None = None,
    waveform: Any = None,
    clamp_mv: Numbers = (),
    hold_mv: Number | None = None,
    rs_megohm: Number | None = None,
    block: Drugs = None,
    morphology: Shape | None = None,
    tuft_from_um: Number | None = None,
    form: Text | None = None,
    settings: Settings = None,
    out: PathLike | None = None,
    overwrite: Flag = False,
    progress: Flag = True,
) -> dict[str, Any]:
    """Simulate one cell of a model on its own: at rest, and under currents, a clamp or a sniff.

    Args:
        model: A built-in model, an `Experiment`, or anything that makes one.
        population: The name of one of its populations.
        step_na: A current into the soma, in nA; or a list of them, each for a sweep of its own.
        sniff_ns: In place of currents, one sniff with this total peak conductance, in nS.
        duration: Of the input, in ms. By default 500, or that of the `waveform`.
        ramp_na: A current that rises from 0 to this. It is added to every step, as the next are.
        noise_na: The standard deviation of a noisy current, which is the same in every sweep.
        noise_tau_ms: Its correlation time; 3 if not given.
        waveform: A current from a file or a DataFrame; or a dict with that as `file`, and with
            the keys that say how to read it, such as `current_unit`.
        clamp_mv: In place of currents, one or more voltages to step the soma to.
        hold_mv: The voltage for the second before each of those; -70 if not given.
        rs_megohm: The clamp's series resistance; 0.001 if not given.
        block: A channel to block, several, or a dict of the share to block of each, from 0 to 1.
        morphology: A traced shape to give the cell: a file, or the rows of an SWC file.
        tuft_from_um: Take that shape's apical dendrite past this path as the tuft.
        form: "fast" or "reference".
        settings: Other values by dotted key, as `--set` takes them.
        out: A folder for traces.csv and traces.png, and for a clamp's currents.csv.
        overwrite: Whether to replace files in `out` that hold something else.
        progress: Whether to show progress on standard error.

    Returns:
        `rest_mv` and `input_resistance_megohm`. They are None for a cell that has no rest: it
        then has `spontaneous_hz`, `blocked_at_rest_mv` or `swing_at_rest_mv`. `cannot_rest_at_mv`
        is the model's `rest_mv`, if the cell leaves it. For a traced shape, `tuft` says what was
        taken as the tuft.

        Times count from the input's onset, which `settled_for_ms` gives if the cell first had to
        reach its rest. A single sweep has `spike_times_ms`, and `block_ms` with the start and end
        of any depolarisation block. `steps` has each `step_na` with its `spikes_ms` and any
        `block_ms`; `clamps` has each `clamp_mv` with its `holding_na` and `end_na`.

        `traces` is a DataFrame of the soma's mV, with a row for each `time_ms` and a column for
        each step, and a clamp's `currents` are the same in nA. With no more than one number as
        `step_na`, or a sniff, there is neither, and the answer is plain JSON.

    Raises:
        InputError: For a mistake in what was given.
        SimulationError: If compiling or simulating fails.
    """
    shares = block or {}
    drugs = [Setting(f"block.{name}", share, f"--block {name}") for name, share in shares.items()]
    spec = spec_of(model, [*as_settings(settings), *drugs], form=form)
    if out and not overwrite and (taken := Path(out, FIGURE)).exists():
        raise InputError(f"{taken}: exists; choose another folder, or --overwrite")
    file = waveform if isinstance(waveform, Mapping | None) else {"file": waveform}
    shaped = {"ramp_na": ramp_na, "noise_na": noise_na, "waveform": with_tables_saved(file)}
    measured = measure_cell(
        spec,
        population,
        Path(morphology) if morphology else None,
        tuft_from_um,
        progress,
        steps_na=as_list(step_na),
        clamps_mv=list(clamp_mv),
        sniff_ns=sniff_ns,
        noise_tau_ms=noise_tau_ms,
        hold_mv=hold_mv,
        rs_megohm=rs_megohm,
        duration_ms=duration,
        **plain(shaped),
    )
    if out:
        title = f"{spec.name}: {population}" + (f", {as_words(spec.block)}" if spec.block else "")
        _write(measured, title, Path(out), overwrite)
    is_family = (step_na and isinstance(step_na, list)) or clamp_mv
    if not is_family and all(each is None for each in shaped.values()):
        del measured["traces"]
    return measured


def _write(measured: dict[str, Any], title: str, folder: Path, overwrite: bool) -> None:
    from olfbulb.report.sweeps_of_cell import cell_figure  # Matplotlib is slow to import

    with staged(folder, overwrite) as staging:
        for name, unit in zip(TABLES, ("mV", "nA"), strict=True):
            if name in measured:
                heading = "{:g} mV ({})" if "clamps" in measured else "{:g} nA ({})"
                headings = [heading.format(step, unit) for step in measured[name]]
                measured[name].to_csv(staging / f"{name}.csv", float_format="%.9g", header=headings)
        cell_figure(measured, title).savefig(staging / FIGURE, dpi=130)
