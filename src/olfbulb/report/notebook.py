"""How an experiment and a finished run show themselves in a notebook."""

from olfbulb.config.resolve import Setting
from olfbulb.measures.asked import measure_titles
from olfbulb.report.html import render
from olfbulb.report.words import account
from olfbulb.results import StoredRun
from olfbulb.schema import Spec

_CARD = "card.html.j2"


def experiment_html(experiment: Spec, settings: tuple[Setting, ...]) -> str:
    sizes = {name: experiment.size(name) for name in experiment.populations}
    cells = [f"{size:,} {name}" if size else f"{name} as wired" for name, size in sizes.items()]
    periods = [f"{p.end_ms - p.start_ms:,} ms of {p.odor}" for p in experiment.timeline]
    if trials := experiment.trials:
        periods[len(experiment.phases or []) :] = [
            f"{trials.repeats:,} trials of {trials.duration:,} ms each of {', '.join(trials.odors)}"
        ]
    rows = {
        "Cells": [", ".join(cells)],
        "Connections": [", ".join(experiment.connParams)],
        "Odor": [", then ".join(periods)],
        "Starts from": [experiment.weights_from or "naive weights"],
        "Seed": [str(experiment.seed)],
        "Changed": [f"{each.key} = {each.value!r:.80}" for each in settings],
    }
    return render(_CARD, title=experiment.name, description=experiment.description, rows=rows)


def results_html(results: StoredRun) -> str:
    told = account(results.summary, measure_titles(results))
    rows = {
        "Network": told.network,
        "Fired": told.fired,
        "Learned": told.learned,
        "Measured": told.measured,
        "Folder": [str(results.folder)],
    }
    title, description = results.summary["name"], results.summary["description"]
    return render(_CARD, title=title, description=description, rows=rows)
