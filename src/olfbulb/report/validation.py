"""The validation report, as one offline page, and as Markdown with a page for each group."""

import io
import re
import textwrap
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from jinja2 import Environment, PackageLoader, select_autoescape
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from olfbulb.report.opening import COLUMNS, Totals, overview
from olfbulb.report.style import GREEN, MUTED, SERIES, legend_beside, panels, sentence_case

SUMMARY, PAGES = "README.md", "claims"  # the Markdown's first page, and the folder of the others

_CLAIM_ID = re.compile(r"\w+(?:\.\w+)+")
_COLOURS = (*SERIES, "#444444")
_EVIDENCE = {
    "paper": "Stated in a paper",
    "release": "Authors' released model",
    "animals": "Measured in animals",
}
_CAUSES = {
    "paper": "The paper differs from its own release",
    "published": "With the published values, the model does otherwise",
    "model": "The published model differs from the animal",
    "size": "The network's size",
    "seed": "The seed",
    "open": "The paper leaves the set-up open, and its release lacks this simulation",
    "chosen": "Illustrative values, which no paper gives",
    "us": "Our model or our protocol",
    "unknown": "Not found",
}


def _number(value: float | None, digits: int) -> str:
    if value is None:
        return "none"
    short = f"{value:.{digits}g}"
    return f"{value:,.0f}" if "e+" in short else short


def _repeats(found: dict[str, Any]) -> str:
    """One condition's values: a few of them one by one, and more as their mean and SD."""
    values = [_number(value, 4) for value in found["values"]]
    if "mean" not in found:  # one series
        return ", ".join(values) if len(values) < 14 else f"{len(values)} values"
    if found["sd"] is None or _are_counts(found["values"]):
        return ", ".join(values)
    return f"{_number(found['mean'], 3)} ± {_number(found['sd'], 2)}"


def _are_counts(values: list[float | None]) -> bool:
    """Whether they are yes or no, or columns, so that a mean would hide which runs had them."""
    return len(values) <= 5 and set(values) <= {0, 1, 2}


def in_words(prediction: dict[str, Any] | None) -> str:
    told = []
    for label, found in (prediction or {}).items():
        text = _repeats(found)
        details = [
            f"{name} {', '.join(_number(value, 3) for value in values)}"
            for name, values in found.get("details", {}).items()
        ]
        if details:
            text += f" [{'; '.join(details)}]"
        told.append(f"{label}: {text}" if len(prediction or {}) > 1 else text)
    return "; ".join(told)


def claim_figure(claim: dict[str, Any], brief: bool = False) -> Figure | None:
    """Each condition's values, with those that pass in green; and its curve in each repeat.

    A `brief` figure has only the curves, if there are any.
    """
    conditions = claim["prediction"].values()
    has_curves = any(claim["figure"]["curves"].values())
    has_values = all("mean" in found for found in conditions)
    if has_curves and (brief or all(_are_counts(found["values"]) for found in conditions)):
        has_values = False
    widths = [3.5] * has_values + [5.5] * has_curves
    if not widths:
        return None
    figure, axes = panels(2.6, 1, len(widths), width_ratios=widths)
    figure.set_figwidth(sum(widths) + 0.5)
    if has_values:
        _draw_values(axes[0], claim)
    if has_curves:
        _draw_curves(axes[-1], claim)
    return figure


def _draw_values(axis: Any, claim: dict[str, Any]) -> None:
    conditions, expect = list(claim["prediction"].values()), claim["observation"] or {}
    values = [np.array(found["values"], dtype=float) for found in conditions]
    if "x" in conditions[0] and "against" in expect:
        quantity = claim["quantity"] + (", less the baseline" if len(values) > 1 else "")
        x = np.array(conditions[0]["x"], dtype=float)
        axis.plot(x, values[0] - sum(values[1:]), "o", color=_COLOURS[0], markersize=4)
        axis.set(xlabel=_wrapped(expect["against"].capitalize()), ylabel=_wrapped(quantity))
        return
    for number, (own, colour) in enumerate(zip(values, cycle(_COLOURS))):
        spread = np.linspace(-0.15, 0.15, len(own) + 2)[1:-1]
        axis.plot(number + spread, own, "o", color=colour)
    _show_zero(axis)
    _frame(axis, claim)


def _draw_curves(axis: Any, claim: dict[str, Any]) -> None:
    drawing, expect = claim["figure"], claim["observation"] or {}
    curves = drawing["curves"]
    first, *others = curves.values()
    if others and all(each == first for each in others):  # the conditions are cells of one run
        curves = {"": first}
    for (label, repeats), colour in zip(curves.items(), cycle(_COLOURS)):
        for repeat, curve in enumerate(repeats):
            x, y = (np.array(curve[key], dtype=float) for key in "xy")
            style = {"alpha": 0.35 if repeat else 1, "label": None if repeat else label}
            axis.plot(x, y, ".-" if len(x) < 15 else "-", color=colour, linewidth=1, **style)
    if expect.get("test") == "like_profile":
        axis.plot(first[0]["x"], expect["values"], "o--", color=MUTED, label="observed")
    _show_zero(axis)
    axis.set(xlabel=drawing["axes"][0], ylabel=_wrapped(drawing["axes"][1]))
    if len(axis.get_legend_handles_labels()[1]) > 1:
        legend_beside(axis, fontsize=8)


def _show_zero(axis: Any) -> None:
    """Extend the axis to 0, or the least difference would fill it. Voltages keep their range."""
    if axis.dataLim.ymin > 0:
        axis.update_datalim([(0, 0)], updatex=False)
        axis.autoscale_view()


def _wrapped(label: str) -> str:
    return "\n".join(textwrap.wrap(label, 28))


def _frame(axis: Any, claim: dict[str, Any]) -> None:
    labels, band = list(claim["prediction"]), claim["figure"]["band"]
    if band:
        axis.update_datalim([(0, edge) for edge in band if edge is not None])
        axis.autoscale_view()
        limits = axis.get_ylim()
        edges = [limit if edge is None else edge for edge, limit in zip(band, limits, strict=True)]
        axis.axhspan(*edges, color=GREEN, alpha=0.2)
        axis.set_ylim(limits)
    slant = {"rotation": 30, "ha": "right"} if len(labels) > 2 else {}
    axis.set_xticks(range(len(labels)), labels, fontsize=8, **slant)
    if slant:  # slanted labels shorten the panel, and its y label would be cut off
        axis.figure.set_figheight(axis.figure.get_figheight() + 0.035 * max(map(len, labels)))
    axis.set_xlim(-0.5, len(labels) - 0.5)
    axis.set_ylabel(_wrapped(claim["quantity"]))


def _svg(claim: dict[str, Any], brief: bool = False) -> str:
    if "figure" not in claim or not (figure := claim_figure(claim, brief)):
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
    return f"{_CAUSES[claim['cause']['kind']]}. {claim['cause']['text']}".strip()


def _verdict(entry: dict[str, Any]) -> str:
    """Return the verdict, which is never shown without its mark of a caveat."""
    return str(entry["verdict"]).capitalize() + (", with a caveat" if entry.get("caveat") else "")


def control_in_words(control: dict[str, Any]) -> str:
    outcome = "fails, as it should" if control["fails"] else "the claim holds there too"
    if control.get("is_empty"):
        outcome = "lacks values, and so shows nothing"
    return f"{control['says']}: {outcome} ({in_words(control['prediction'])})"


def _control(entry: dict[str, Any]) -> str | None:
    if control := entry.get("control"):
        return control_in_words(control)
    return entry.get("own_control") and f"The comparison is its own. {entry['own_control']}"


def _facts(entry: dict[str, Any]) -> dict[str, str]:
    """Return all that is told of a claim, by label, with the limits of its verdict first."""
    found = f" ({entry['found']})" if entry.get("found") else ""
    evidence = _EVIDENCE[entry["evidence"]].lower()
    facts = {
        "Cause": entry.get("cause") and _cause(entry),
        "Caveat": entry.get("caveat"),
        "Why not": entry.get("reason"),
        "Source": entry.get("source") and f"{entry['source']} ({evidence})",
        "Measure": entry.get("quantity"),
        "Expected": entry.get("expected"),
        "Ours": in_words(entry["prediction"]) + found,
        "Control": _control(entry),
        "Model": f"`{entry['model']}`" + (f"; {entry['size']}" if entry.get("size") else ""),
        "Revised": entry.get("revised"),
        "Commit": entry.get("commit"),
    }
    return {label: fact for label, fact in facts.items() if fact}


def _by_topic(entries: list[dict[str, Any]]) -> dict[str, list[dict[str, Any]]]:
    topics: dict[str, list[dict[str, Any]]] = {}
    for entry in entries:
        topic = (entry["topic"] or "claims") if entry["observation"] else "measurements"
        topics.setdefault(sentence_case(topic), []).append(entry)
    return topics


def page_of(claim_id: str) -> str:
    """Return the path of a claim's Markdown page, within the report's folder."""
    return f"{PAGES}/{claim_id.partition('.')[0]}.md"


def _html_text(text: str, ids: set[str]) -> str:
    """Return `text` as HTML, with its code marked and the claims that it names linked."""
    parts = str(escape(text)).split("`")
    parts[::2] = (_linked(part, ids, '<a href="#{0}">{0}</a>'.format) for part in parts[::2])
    parts[1::2] = (f"<code>{part}</code>" for part in parts[1::2])
    return Markup("".join(parts))


def _markdown_text(text: str, ids: set[str]) -> str:
    """Return `text` for a group's page, with the claims that it names linked."""

    def link(name: str) -> str:
        return f"[{name}]({page_of(name).removeprefix(f'{PAGES}/')}#{name.replace('.', '')})"

    parts = text.split("`")
    parts[::2] = (_linked(part, ids, link) for part in parts[::2])
    return "`".join(parts)


def _linked(text: str, ids: set[str], link: Callable[[str], str]) -> str:
    return _CLAIM_ID.sub(lambda name: link(name[0]) if name[0] in ids else name[0], text)


def _groups(report: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    groups: dict[str, list[dict[str, Any]]] = {}
    for entry in (*report["claims"], *report["measurements"]):
        groups.setdefault(entry["group"], []).append(entry)
    return groups


def _templates(report: dict[str, Any], totals: Totals, text: Callable[..., str]) -> Environment:
    templates = Environment(
        loader=PackageLoader("olfbulb.report"),
        autoescape=select_autoescape(["html.j2"]),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    groups = _groups(report)
    ids = {entry["id"] for entries in groups.values() for entry in entries}
    templates.filters |= {
        "by_topic": _by_topic,
        "cause": _cause,
        "facts": _facts,
        "page": page_of,
        "svg": _svg,
        "text": partial(text, ids=ids),
        "verdict": _verdict,
    }
    rows = overview(report["claims"], totals)
    columns = [name for name in COLUMNS if any(name in row for row in rows.values())]
    templates.globals |= {"report": report, "groups": groups, "evidence": _EVIDENCE}
    templates.globals |= {"overview": rows, "columns": columns}
    return templates


def html_page(report: dict[str, Any], totals: Totals) -> str:
    return _templates(report, totals, _html_text).get_template("validation.html.j2").render()


def markdown_pages(report: dict[str, Any], totals: Totals, beside_page: bool) -> dict[str, str]:
    """Return the overview and a page for each group, by their paths in the report's folder."""
    template = _templates(report, totals, _markdown_text).get_template
    pages = {SUMMARY: template("validation.md.j2").render(beside_page=beside_page)}
    for title, entries in _groups(report).items():
        page = template("validation_group.md.j2").render(title=title, entries=entries)
        pages[page_of(entries[0]["id"])] = page
    return pages
