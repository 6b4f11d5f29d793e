"""How an experiment and a finished run show themselves in a notebook."""

from jinja2 import Environment, PackageLoader

from olfbulb.config.resolve import Setting
from olfbulb.measures.asked import measure_titles
from olfbulb.report.words import account
from olfbulb.results import StoredRun
from olfbulb.schema import Spec


def experiment_html(experiment: Spec, settings: list[Setting]) -> str:
    sizes = {name: experiment.size(name) for name in experiment.populations}
    cells = [f"{size:,} {name}" if size else f"{name} as wired" for name, size in sizes.items()]
    periods = [f"{p.end_ms - p.start_ms:,} ms of {p.odor}" for p in experiment.timeline]
    rows = {
        "Cells": [", ".join(cells)],
        "Connections": [", ".join(experiment.connParams)],
        "Odor": [", then ".join(periods)],
        "Starts from": [experiment.weights_from or "naive weights"],
        "Seed": [str(experiment.seed)],
        "Changed": [f"{each.key} = {each.value!r:.80}" for each in settings],
    }
    return _card(experiment.name, experiment.description, rows)


def results_html(results: StoredRun) -> str:
    told = account(results.summary, measure_titles(results))
    rows = {
        "Network": told.network,
        "Fired": told.fired,
        "Learned": told.learned,
        "Measured": told.measured,
        "Folder": [str(results.folder)],
    }
    return _card(results.summary["name"], results.summary["description"], rows)


def _card(title: str, description: str | None, rows: dict[str, list[str]]) -> str:
    templates = Environment(loader=PackageLoader("olfbulb.report"), autoescape=True)
    card = templates.get_template("card.html.j2")
    return card.render(title=title, description=description, rows=rows)
