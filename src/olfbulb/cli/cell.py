"""The command `cell`."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import olfbulb
from olfbulb.cli.anatomy import TuftFrom
from olfbulb.cli.options import AsJson, FormName, Overwrite, Settings, parse_settings
from olfbulb.errors import InputError


def _option(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text)


def cell(
    model: Annotated[str, Argument(help="A model or experiment by name, or a YAML file.")],
    population: Annotated[str, Argument(help="One of its populations, such as mitral.")],
    step: Annotated[
        list[float] | None, _option("NA", "A current into the soma. Repeatable.")
    ] = None,
    sniff: Annotated[float | None, _option("NS", "One sniff's total peak conductance.")] = None,
    duration: Annotated[int | None, _option("MS", "Of the input. Default: 500.")] = None,
    ramp: Annotated[float | None, _option("NA", "Add a current that rises to this.")] = None,
    noise: Annotated[float | None, _option("NA", "Add noise with this deviation.")] = None,
    noise_tau: Annotated[float | None, _option("MS", "Its correlation time. Default: 3.")] = None,
    waveform: Annotated[Path | None, _option("FILE", "Add the current in this table.")] = None,
    read: Annotated[
        list[str] | None, _option("KEY=VALUE", "How to read it, as current_unit=pA. Repeatable.")
    ] = None,
    clamp: Annotated[
        list[float] | None, _option("MV", "Clamp the soma at this. Repeatable.")
    ] = None,
    hold: Annotated[float | None, _option("MV", "The voltage before that. Default: -70.")] = None,
    rs: Annotated[float | None, _option("MEGOHM", "Series resistance. Default: 0.001.")] = None,
    block: Annotated[
        list[str] | None, _option("CHANNEL", "Block it; or a share, as na=0.8. Repeatable.")
    ] = None,
    morphology: Annotated[Path | None, _option("FILE", "Give the cell this traced shape.")] = None,
    tuft_from: TuftFrom = None,
    form: FormName = None,
    settings: Settings = None,
    out: Annotated[Path | None, _option("DIR", "Write the traces and their figure here.")] = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
) -> None:
    """Measure one cell: its rest, its input resistance, and its answers to currents or a clamp.

    Example: olfbulb cell yu2013 mitral --step 0.1 --step 0.2 --block ka --out family
    """
    from olfbulb.api.one_cell import FIGURE, TABLES
    from olfbulb.report.cell_words import about_cell

    if read and not (waveform and all("=" in text for text in read)):
        raise InputError("--read goes with --waveform, and should be KEY=VALUE")
    keys = dict(text.split("=", 1) for text in read or ())
    answer = olfbulb.cell(
        model,
        population,
        step_na=step,
        sniff_ns=sniff,
        duration=duration,
        ramp_na=ramp,
        noise_na=noise,
        noise_tau_ms=noise_tau,
        waveform=keys | {"file": waveform} if waveform else None,
        clamp_mv=clamp,
        hold_mv=hold,
        rs_megohm=rs,
        block=block,
        morphology=morphology,
        tuft_from_um=tuft_from,
        settings=parse_settings(settings, form=form),
        out=out,
        overwrite=overwrite,
    )
    measured = {key: value for key, value in answer.items() if key not in TABLES}
    if as_json:
        print(json.dumps(measured))
        return
    print(*about_cell(measured), *([f"Figure: {out / FIGURE}"] if out else []), sep="\n")
