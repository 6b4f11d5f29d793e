"""report.html: one file that needs no network."""

import threading
from itertools import chain
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from olfbulb.analysis.trials import FOLDS, SHUFFLES
from olfbulb.measures.asked import measure_titles
from olfbulb.report import activity, bulb, field, interactive, measures, phases, trials, weights
from olfbulb.report.changes import changes
from olfbulb.report.html import embedded_png, render
from olfbulb.report.words import account
from olfbulb.results import StoredRun
from olfbulb.results.folder import whole_file

_MOST_CHANGES = 6  # the others are folded away
_DRAWING = threading.Lock()  # the runs of a sweep end in threads, and Matplotlib is not safe there
_BULB_SECTIONS = (
    (
        "Cells in their layers",
        bulb.cells_in_layers,
        f"Up to {bulb.MOST_CELLS} shaped cells, from the most to the least driven. Glomeruli are "
        "discs, darker with more input, and the somata on the grid are small dots.",
    ),
    (
        "Inhibition and firing along the dendrites",
        bulb.coloured_dendrites,
        "The same cells' lateral dendrites from above, with white somata: each synapse's "
        "inhibitory weight at {end}, and the rate of the spikes that reach it along the dendrite.",
    ),
    (
        "Inhibition and firing in the granule layer",
        bulb.granule_layer,
        "Every soma on the grid from above, with the glomeruli as white rings: the weight of its "
        "strongest inhibitory synapse at {end}, and its rate {late}. The highest lie on top.",
    ),
)
_TRIAL_SECTIONS = (
    (
        "PSTHs",
        trials.psths,
        "The mean rate over cells and repeats. Any rest lies before 0. The first sniff of each "
        "trial comes at the same time, and the later ones as their pace has it.",
    ),
    (
        "PSTHs of single cells",
        trials.cell_psths,
        f"The mean over repeats, for the first {trials.MOST_ODORS} odors at most.",
    ),
    (
        "Correlation between odors",
        trials.odor_correlations,
        "Pearson's r over cells, of their mean rates in each odor. With a rest, the rate in its "
        "second half is first taken away. Grey is for an odor to which all cells answer alike.",
    ),
    (
        "Decoding the odor",
        trials.decoding,
        "A trial is given to the odor whose mean rates, cell by cell, are nearest to its own. The "
        f"means are of other repeats, in up to {FOLDS} folds. The control shuffles the odors "
        f"within each repeat, {SHUFFLES} times.",
    ),
)
_SECTIONS = (
    (
        "What this experiment is about",
        measures.measures,
        "Its measures, each with the curve that its value comes from.",
    ),
    (
        "Sparseness over time",
        phases.sparseness,
        "From each sniff to the next: 0 if all cells fire alike, and 1 if only one fires. The "
        f"phases that have an odor and a name are shown, {phases.MOST_CURVES} at most; if none has "
        "a name, any with an odor. A gap is a sniff without spikes.",
    ),
    (
        "Phases",
        phases.protocol,
        "Odors are shaded, and hatched where the weights are frozen. Below are each phase's mean "
        "rates. In the figures that follow, a cell counts as driven if the last odor drives it.",
    ),
    (
        "Surround inhibition",
        activity.surround,
        "Cells that the odor does not drive, in five groups by distance from it: the mean "
        "rate and its standard error, early in the odor (grey) and late (blue). Learned inhibition "
        "shows as a drop on the left.",
    ),
    (
        "Input and firing rates",
        lambda results: activity.input_and_rates(results) if len(results.spikes) else None,
        "The odor's level at each cell, and each cell's rate {late}. "
        "If the cells stand on a ring, it is cut open opposite the driven ones.",
    ),
    (
        "Voltages",
        activity.voltages,
        f"The recorded sites, {activity.MOST_TRACES} at most, at the start and end of the run.",
    ),
    ("Field potential", field.lfp, field.CAPTION),
    (
        "Other recorded variables",
        activity.variables,
        f"Over the whole run, in NEURON's units; {activity.MOST_TRACES} at most.",
    ),
    (
        "Weights along the dendrite and over time",
        lambda results: (
            None if weights.are_all_alike(results) else weights.weight_profiles(results)
        ),
        "Means over the synapses of driven and of undriven cells: above at {end}, and below over "
        "the whole run, if they changed.",
    ),
)


def _plots(results: StoredRun, scene: bulb.Scene | None) -> list[dict[str, Any]]:
    zoom = "Drag to zoom, and double-click to go back."
    plots = {
        "bulb": (
            "The bulb",
            scene and interactive.bulb(scene),
            f"Up to {bulb.MOST_CELLS} shaped cells, with each glomerulus coloured by its input. "
            "Lateral dendrites show the weight of inhibition, or the rate of the spikes that get "
            "there; the grey ones are the apical dendrites and tufts. Drag to turn it, and slide "
            "to see the weights form.",
        ),
        "spikes": ("Spikes", interactive.rasters(results), f"The somatic spikes. {zoom}"),
        "weights": (
            "Weight maps",
            None if weights.are_all_alike(results) else interactive.weight_maps(results),
            "Dendrite to spine on the left, and spine to dendrite on the right, on a square-root "
            f"scale. Grey has no synapse. Slide to see the weights form. {zoom}",
        ),
    }
    return [
        {"id": name, "title": title, "plot": plot, "caption": caption}
        for name, (title, plot, caption) in plots.items()
        if plot
    ]


def _figures(results: StoredRun, scene: bulb.Scene | None) -> list[dict[str, str]]:
    start, end = results.summary["rates_window_ms"]
    times = {
        "late": f"from {start / 1000:g} to {end / 1000:g} s",
        "end": f"{results.summary['duration_ms'] / 1000:g} s",
    }
    drawn = chain(
        ((title, draw(scene), caption) for title, draw, caption in _BULB_SECTIONS if scene),
        ((title, draw(results), caption) for title, draw, caption in _TRIAL_SECTIONS + _SECTIONS),
    )
    return [
        {"title": title, "caption": caption.format(**times), "png": embedded_png(figure)}
        for title, figure, caption in drawn
        if figure
    ]


def write_report(results: StoredRun, path: Path) -> None:
    scene = bulb.scene_of(results) if results.summary["in_bulb"] else None
    with _DRAWING:
        figures = _figures(results, scene)
    page = render(
        "report.html.j2",
        summary=results.summary,
        account=account(results.summary, measure_titles(results)),
        changes=changes(results),
        most_changes=_MOST_CHANGES,
        plots=_plots(results, scene),
        figures=figures,
        plotly=get_plotlyjs(),
    )
    with whole_file(path) as partial:
        partial.write_text(page, encoding="utf-8")
