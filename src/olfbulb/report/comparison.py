"""A comparison of two runs: as lines of text, and as one page that needs no network."""

import json
import math
from typing import Any

import pandas as pd

from olfbulb.report import comparison_figures as figures
from olfbulb.report.comparison_figures import RUN_COLOURS, RUN_NAMES, Runs
from olfbulb.report.html import embedded_png, render
from olfbulb.report.setup_words import about_input

MOST_SETTINGS = 15  # the page folds the others away, and the text leaves them out
_WIDEST_VALUE = 40  # in the text


def setting_text(value: Any) -> str:
    """Return a value as one would write it in YAML."""
    if value is None:
        return "unset"
    if isinstance(value, float):
        return f"{value:.15g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _setting_rows(settings: pd.DataFrame) -> list[list[str]]:
    return [[key, setting_text(old), setting_text(new)] for key, old, new in settings.itertuples()]


def _outcome_rows(outcomes: pd.DataFrame) -> list[list[str]]:
    return [
        [name, _number(first), _number(second), _number(difference, sign="+")]
        for name, first, second, difference in outcomes.itertuples()
    ]


def _number(value: float, sign: str = "") -> str:
    if math.isnan(value):
        return "–"
    if value == 0:
        return "0"
    return f"{value:{sign},.0f}" if abs(value) >= 1e4 else f"{value:{sign}.5g}"


def _windows(runs: Runs) -> str:
    """Return a sentence on the times that the mean rates cover."""
    first, second = ("{:g} to {:g} ms".format(*run.summary["rates_window_ms"]) for run in runs)
    if first == second:
        return f"The rates_hz are means from {first}."
    return f"The rates_hz are means from {first} in the first run, and {second} in the second."


def lines(runs: Runs, settings: pd.DataFrame, outcomes: pd.DataFrame) -> list[str]:
    """Return the two tables as text for a terminal."""
    told = [f"{name.capitalize()}: {run.folder}" for name, run in zip(RUN_NAMES, runs, strict=True)]
    rows = [[key, _cut(old), _cut(new)] for key, old, new in _setting_rows(settings)]
    if rows:
        told += ["", *_aligned([["Setting", "First", "Second"], *rows[:MOST_SETTINGS]])]
    else:
        told += ["", "No setting differs."]
    if len(rows) > MOST_SETTINGS:
        told.append(f"and {len(rows) - MOST_SETTINGS:,} more")
    told += [
        "",
        *_aligned([["Outcome", "First", "Second", "Difference"], *_outcome_rows(outcomes)]),
    ]
    return [*told, _windows(runs)]


def _cut(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _WIDEST_VALUE else f"{line[: _WIDEST_VALUE - 1]}…"


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def page(runs: Runs, settings: pd.DataFrame, outcomes: pd.DataFrame) -> str:
    """Return the two tables and the figures as HTML."""
    drawn = [
        ("Outcomes as bars", figures.outcome_bars(outcomes), _windows(runs)),
        (
            "Firing rates",
            figures.population_rates(runs),
            "On the left, the mean over each population's cells as the run goes. On the right, "
            "each cell's rate over the whole run. An ablated cell counts until its ablation.",
        ),
        ("Spikes", figures.rasters(runs), "The somatic spikes of the whole run."),
    ]
    pictures = [(title, about, embedded_png(figure)) for title, figure, about in drawn if figure]
    rows = _setting_rows(settings)
    return render(
        "comparison.html.j2",
        runs=[
            {"label": name, "colour": colour, "results": run, "notes": about_input(run.summary)}
            for name, colour, run in zip(RUN_NAMES, RUN_COLOURS, runs, strict=True)
        ],
        settings=rows[:MOST_SETTINGS],
        more_settings=rows[MOST_SETTINGS:],
        outcomes=_outcome_rows(outcomes),
        windows=_windows(runs),
        pictures=pictures,
    )
