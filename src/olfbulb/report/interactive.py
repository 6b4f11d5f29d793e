"""The report's figures that zoom, turn and slide, as Plotly's JSON."""

import base64
import html
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from olfbulb.analysis.existing import in_glomeruli, present, synapses_at
from olfbulb.anatomy.layers import glomeruli_um
from olfbulb.arrays import Floats, Ints
from olfbulb.report.activity import about_empty_raster
from olfbulb.report.bulb import Scene, along_laterals, at_points, dendritic_rates_hz
from olfbulb.report.manipulations import manipulation_traces
from olfbulb.report.style import DRIVEN, MUTED, UNDRIVEN, WEIGHT_MAP, cell_colours, sentence_case
from olfbulb.report.weights import map_edges, partner_names, weight_map
from olfbulb.results import StoredRun
from olfbulb.results.reader import read_dataset, weights_at
from olfbulb.schema.cells import LATERAL
from olfbulb.schema.network import HALVES

# These keep the page of a full-size run under 20 MB.
MOST_SPIKES = 250_000  # of one population; beyond that only some of its cells are drawn
MOST_SNAPSHOTS, MOST_MAP_BINS = 21, 550_000  # the bins of one half, over all snapshots
_MOST_WITHOUT_WEBGL = 15_000
_PLAIN = {"margin": {"l": 60, "r": 10, "t": 30, "b": 50}, "font": {"size": 13}}

Plot = dict[str, Any]


def _packed(values: Any, kind: str = "f4") -> dict[str, str]:
    """The values as one of Plotly's typed arrays, which take a third of the room of text."""
    array = np.ascontiguousarray(values, dtype=f"<{kind}")
    data = base64.b64encode(array.tobytes()).decode()
    return {"dtype": kind, "bdata": data, "shape": ",".join(map(str, array.shape))}


def _title(text: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": text}, "zeroline": False, "exponentformat": "none", **more}


def rasters(results: StoredRun) -> Plot:
    cells, spikes, names = results.cells, results.spikes, present(results)
    done, end = results.summary["manipulations"], results.summary["duration_ms"]
    header_px, row_px = 24 + 14 * len(done), 290
    below = 1 - header_px / (header_px + row_px * len(names))  # the share that the rasters have
    layout: dict[str, Any] = _PLAIN | {
        "height": 106 + header_px + row_px * len(names),
        "legend": {"orientation": "h", "y": 1.01, "yanchor": "bottom"},
        "annotations": [],
        "xaxis": _title("Time (ms)", range=[0, end], anchor=f"y{len(names) + 1}"),
        "yaxis": {
            "domain": [below, 1],
            "range": [-len(done) - 0.5, 1.7],
            "visible": False,
            "fixedrange": True,
        },
    }
    traces = [_ticks("sniffs", results.sniffs.time_ms, np.ones(len(results.sniffs)), MUTED, 10)]
    traces += manipulation_traces(done, "y")
    colours = cell_colours(cells)
    for row, name in enumerate(names):
        members = cells.cell[cells.population == name]
        own = spikes[spikes.cell.isin(members)]
        step = len(own) // MOST_SPIKES + 1
        own, size = own[own.cell % step == 0], float(np.clip(280 / len(members), 2, 16))
        groups = {name: (own, colours[members.min()])}
        if name in in_glomeruli(results):
            driven = cells.input.to_numpy()[own.cell] > 0
            groups = {
                f"driven {name}": (own[driven], DRIVEN),
                f"undriven {name}": (own[~driven], UNDRIVEN),
            }
        for label, (some, colour) in groups.items():
            ticks = _ticks(label, some.time_ms, some.cell, str(colour), size)
            traces.append(ticks | {"yaxis": f"y{row + 2}"})
        top, bottom = (round(below * (1 - edge / len(names)), 6) for edge in (row, row + 1))
        layout[f"yaxis{row + 2}"] = _title(
            f"{sentence_case(name)} cell" + (f" (one in {step})" if step > 1 else ""),
            domain=[bottom, top - 0.02],
            range=[int(members.min()) - 0.5, int(members.max()) + 0.5],
            tickformat="d",
            **({"dtick": 1} if len(members) < 10 else {}),
        )
        if note := about_empty_raster(results, name):
            place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": (top + bottom) / 2}
            text = {"text": html.escape(note), "showarrow": False, "bgcolor": "white"}
            layout["annotations"].append(place | text | {"yanchor": "middle"})
    return {"data": traces, "layout": layout}


def _ticks(name: str, time_ms: Any, cell: Any, colour: str, size: float) -> dict[str, Any]:
    few = len(time_ms) <= _MOST_WITHOUT_WEBGL
    marker = {"symbol": "line-ns-open" if few else "square", "size": size if few else 2}
    return {
        "type": "scatter" if few else "scattergl",
        "mode": "markers",
        "name": name,
        "x": _packed(time_ms),
        "y": _packed(cell, "i4"),
        "marker": marker | {"color": colour},
        "hovertemplate": "%{x:.1f} ms" + ", cell %{y}" * (name != "sniffs"),
    }


def _snapshots(results: StoredRun, most: int = MOST_SNAPSHOTS) -> tuple[Ints, Floats]:
    times = read_dataset(results.folder, "weights/time_ms")
    rows = np.unique(np.linspace(0, len(times) - 1, most).round().astype(np.int64))
    return rows, times[rows]


def _slider(times_ms: Floats, changes: list[list[Any]]) -> list[dict[str, Any]]:
    steps = [
        {"label": f"{time:.0f}", "method": "update", "args": change}
        for time, change in zip(times_ms, changes, strict=True)
    ]
    shown = {"prefix": "Weights at ", "suffix": " ms"}
    return [{"steps": steps, "active": len(steps) - 1, "currentvalue": shown, "pad": {"t": 75}}]


def weight_maps(results: StoredRun) -> Plot | None:
    """Both halves' weights over time. Square roots are coloured, as inhibitory means are small."""
    if results.synapses.empty or results.summary["in_bulb"]:
        return None
    edges = map_edges(results)
    room = MOST_MAP_BINS // ((len(edges[0]) - 1) * (len(edges[1]) - 1))
    rows, times = _snapshots(results, max(2, min(room, MOST_SNAPSHOTS)))
    frames = [
        [_packed(weight_map(results, weights_at(results, half, row), time)) for half in HALVES]
        for row, time in zip(rows, times, strict=True)
    ]
    y, x = (((each[1:] + each[:-1]) / 2).tolist() for each in edges)
    with_dendrites, with_spines = map(html.escape, partner_names(results))
    where = f"{with_dendrites} cell %{{y}}<br>{with_spines} cells near %{{x:.0f}} µm"
    colours = colormaps[WEIGHT_MAP]
    # The values are the weights themselves, for the pointer to show, so the colours are bent.
    scale = [[root**2, to_hex(colours(root))] for root in np.linspace(0, 1, 33).tolist()]
    traces: list[dict[str, Any]] = [
        {
            "type": "heatmap",
            "x": x,
            "y": y,
            "z": z,
            "xaxis": axis,
            "coloraxis": "coloraxis",
            "hoverongaps": False,
            "hovertemplate": f"{sentence_case(half)} weight %{{z:.3f}}<br>{where}<extra></extra>",
        }
        for z, axis, half in zip(frames[-1], ("x", "x2"), HALVES, strict=True)
    ]
    marks = [0, 0.01, 0.1, 0.25, 0.5, 1]
    bar = _title("Weight", tickvals=np.sqrt(marks).tolist(), ticktext=[*map(str, marks)])
    key = {"color": [0], "cmin": 0, "cmax": 1, "colorscale": "Viridis", "colorbar": bar}
    traces.append({"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": key})
    place = f"{with_spines} cell position (µm)"
    layout = _PLAIN | {
        "height": 360 if len(y) < 10 else 590,
        "plot_bgcolor": "#E4E4E4",
        "xaxis": _title(f"Excitatory: {place}", domain=[0, 0.48], showgrid=False),
        "xaxis2": _title(f"Inhibitory: {place}", domain=[0.52, 1], showgrid=False, matches="x"),
        "yaxis": _title(
            f"{sentence_case(with_dendrites)} cell",
            showgrid=False,
            **({"dtick": 1} if len(y) < 10 else {}),
        ),
        "coloraxis": {"colorscale": scale, "cmin": 0, "cmax": 1, "showscale": False},
        "showlegend": False,
        "sliders": _slider(times, [[{"z": frame}, {}, [0, 1]] for frame in frames]),
    }
    return {"data": traces, "layout": layout}


def _line(points: Any, **style: Any) -> dict[str, Any]:
    xyz = {axis: _packed(column) for axis, column in zip("xyz", points.T, strict=True)}
    return {"type": "scatter3d", "mode": "lines", "hoverinfo": "skip", **xyz, **style}


def bulb(scene: Scene) -> Plot:
    results, layout = scene.results, scene.layout
    points, nearest = along_laterals(layout, scene.shown)
    rows, times = _snapshots(results)

    def coloured(values: Any, title: str, top: float) -> dict[str, Any]:
        colours = _packed(at_points(values, nearest))
        return {"line.color": [colours], "line.cmax": top, "line.colorbar.title.text": title}

    weights = [
        coloured(
            weights_at(results, "inhibitory", row) * synapses_at(results, time),
            "Inhibitory<br>weight",
            1,
        )
        for row, time in zip(rows, times, strict=True)
    ]
    rates, window = dendritic_rates_hz(results)
    by_rate = coloured(rates, f"Rate from<br>{window} (Hz)", float(max(rates.max(initial=0), 1)))
    line = {"color": weights[-1]["line.color"][0], "colorscale": "Viridis", "cmin": 0, "cmax": 1}
    line |= {
        "width": 4,
        "showscale": True,
        "colorbar": _title("Inhibitory<br>weight", len=0.45, y=0.25),
    }
    trees = [layout.trees[cell] for cell in scene.shown.tolist()]
    gap = np.full((1, 3), np.nan)
    apical = [
        part
        for t in trees
        for b in t.branches
        if b.region != LATERAL
        for part in (b.points[:, :3], gap)
    ]
    drive = scene.drive
    marker = {"size": 7, "color": drive.tolist(), "cmin": 0, "cmax": float(drive.max()) or 1}
    marker |= {
        "colorscale": [[0, "#EEEEEE"], [1, DRIVEN]],
        "colorbar": _title("Odor input<br>(level)", len=0.45, y=0.75),
    }
    glomeruli = _line(glomeruli_um(scene.bulb), mode="markers", marker=marker, hoverinfo="text")
    glomeruli["text"] = [
        f"glomerulus {number}: level {level:.2g}" for number, level in enumerate(drive)
    ]
    # The buttons move the slider, and the slider the buttons, so that neither is out of step.
    ends = ({"sliders[0].active": len(rows) - 1}, [0])
    buttons = [
        {"label": label, "method": "update", "args": [change, *ends]}
        for label, change in (("Weight", weights[-1]), ("Rate", by_rate))
    ]
    steps = [[change, {"updatemenus[0].active": 0}, [0]] for change in weights]
    eye = dict(zip("xyz", (2.3 * scene.frame[2] - 1.1 * scene.frame[1]).tolist(), strict=True))
    space = {f"{axis}axis": _title(f"{axis} (µm)") for axis in "xyz"}
    return {
        "data": [
            _line(points, line=line),
            _line(np.concatenate([gap, *apical]), line={"color": MUTED}),
            glomeruli,
        ],
        "layout": _PLAIN
        | {
            "height": 700,
            "showlegend": False,
            "scene": space | {"aspectmode": "data", "camera": {"eye": eye}},
            "updatemenus": [
                {"type": "buttons", "direction": "right", "buttons": buttons, "x": 0.25}
            ],
            "sliders": _slider(times, steps),
        },
    }
