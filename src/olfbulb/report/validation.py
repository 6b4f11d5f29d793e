"""The validation report, as one offline page and as Markdown."""

import io
import json
import re
import textwrap
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from jinja2 import Environment, PackageLoader, select_autoescape
from markupsafe import Markup
from matplotlib.figure import Figure

from olfbulb.report.style import GREEN, MUTED, SERIES, panels

_EVIDENCE = {
    "paper": "Stated in a paper",
    "release": "Authors' released model",
    "animals": "Measured in animals",
}
_CAUSES = {
    "paper": "The paper differs from its own release",
    "model": "The published model differs from the animal",
    "size": "The network's size",
    "seed": "The seed",
    "open": "The paper leaves the set-up open, and its release lacks this simulation",
    "us": "Our model or our protocol",
    "unknown": "Not found",
}


def _number(value: float | None, digits: int) -> str:
    if value is None:
        return "none"
    short = f"{value:.{digits}g}"
    return f"{value:,.0f}" if "e+" in short else short


def in_words(prediction: dict[str, Any] | None) -> str:
    told = []
    for label, found in (prediction or {}).items():
        values = [_number(value, 4) for value in found["values"]]
        if "mean" not in found:
            text = ", ".join(values) if len(values) < 14 else f"{len(values)} values"
        elif found["sd"] is None:
            text = ", ".join(values)
        else:
            text = f"{_number(found['mean'], 3)} ± {_number(found['sd'], 2)}"
        told.append(f"{label}: {text}" if len(prediction or {}) > 1 else text)
    return "; ".join(told)


def claim_figure(claim: dict[str, Any]) -> Figure | None:
    """Each condition's values, with those that pass in green; and its curve in each repeat."""
    drawing, values = claim["figure"], claim["prediction"]
    has_curves = any(drawing["curves"].values())
    has_values = all("mean" in found for found in values.values())
    if not (count := has_curves + has_values):
        return None
    ratios = [1, 2][:count] if has_values else [1]
    figure, axes = panels(2.6, 1, count, width_ratios=ratios)
    figure.set_figwidth(3 * has_values + 5.5 * has_curves + 0.5)
    for number, (label, found) in enumerate(values.items()):
        colour = SERIES[number % len(SERIES)]
        if has_values:
            own = np.array(found["values"], dtype=float)
            axes[0].plot(
                number + np.linspace(-0.15, 0.15, len(own) + 2)[1:-1], own, "o", color=colour
            )
        for repeat, curve in enumerate(drawing["curves"][label]):
            x, y = (np.array(curve[key], dtype=float) for key in "xy")
            style = {"alpha": 0.35 if repeat else 1, "label": None if repeat else label}
            axes[-1].plot(x, y, ".-" if len(x) < 15 else "-", color=colour, linewidth=1, **style)
    if has_curves and claim["observation"]["test"] == "like_profile":
        axes[-1].plot(x, claim["observation"]["values"], "o--", color=MUTED, label="observed")
    if has_values:
        _frame(axes[0], claim)
    if has_curves:
        axes[-1].set(xlabel=drawing["axes"][0], ylabel=drawing["axes"][1])
        if len(axes[-1].get_legend_handles_labels()[1]) > 1:
            axes[-1].legend(frameon=False, fontsize=8)
    return figure


def _frame(axis: Any, claim: dict[str, Any]) -> None:
    labels, band = list(claim["prediction"]), claim["figure"]["band"]
    if band:
        axis.update_datalim([(0, edge) for edge in band if edge is not None])
        axis.autoscale_view()
        limits = axis.get_ylim()
        edges = [limit if edge is None else edge for edge, limit in zip(band, limits, strict=True)]
        axis.axhspan(*edges, color=GREEN, alpha=0.2)
        axis.set_ylim(limits)
    axis.set_xticks(range(len(labels)), labels, fontsize=8, rotation=20 * (len(labels) > 2))
    axis.set_xlim(-0.5, len(labels) - 0.5)
    axis.set_ylabel("\n".join(textwrap.wrap(claim["quantity"], 28)))


def _svg(claim: dict[str, Any]) -> str:
    return _drawn(json.dumps(claim)) if "figure" in claim else ""


@cache  # the report is written again after every run, and most of its figures stay
def _drawn(entry: str) -> str:
    claim = json.loads(entry)
    if not (figure := claim_figure(claim)):
        return ""
    text = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": claim["id"]}):
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    drawn = text.getvalue()
    # Two decimals of a point are plenty, and ids have to differ between the figures of a page.
    drawn = re.sub(r"(\d\.\d\d)\d{3,}| +(?=\n)|(?<=\n) +", r"\1", drawn[drawn.index("<svg") :])
    return Markup(re.sub(r'<g id="[^"]*"', "<g", drawn))


def _cause(claim: dict[str, Any]) -> str:
    return f"{_CAUSES[claim['cause']['kind']]}. {claim['cause']['text']}"


def _by_cause(claims: list[dict[str, Any]]) -> dict[str, list[str]]:
    ids: dict[str, list[str]] = {}
    for claim in claims:
        if claim.get("cause"):
            ids.setdefault(_cause(claim), []).append(claim["id"])
    return ids


def _render(template: str, report: dict[str, Any]) -> str:
    templates = Environment(
        loader=PackageLoader("olfbulb.report"),
        autoescape=select_autoescape(["html.j2"]),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"in_words": in_words, "svg": _svg, "cause": _cause, "by_cause": _by_cause}
    groups: dict[str, list[dict[str, Any]]] = {}
    for claim in report["claims"]:
        groups.setdefault(claim["group"], []).append(claim)
    commits = sorted({claim["commit"] for claim in report["claims"] if claim.get("commit")})
    return templates.get_template(template).render(
        report=report, groups=groups, evidence=_EVIDENCE, commits=commits
    )


def html_page(report: dict[str, Any]) -> str:
    return _render("validation.html.j2", report)


def markdown_summary(report: dict[str, Any]) -> str:
    return _render("validation.md.j2", report)
