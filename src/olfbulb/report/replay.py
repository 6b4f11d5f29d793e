"""The figure of a replay."""

from typing import Any

from matplotlib.figure import Figure

from olfbulb.report.style import SERIES, legend_beside, panels

MOST_LINES = 10  # in one panel
_DASHES = ("-", "--", ":", "-.")
_UNITS = {"_mv": "Voltage (mV)", "_ns": "Synapses (nS)", "_s_per_cm2": "Channels (S/cm²)"}


def traces_figure(traces: Any) -> Figure:
    groups = {unit: traces.filter(regex=f"{unit}$").iloc[:, :MOST_LINES] for unit in _UNITS}
    groups = {unit: group for unit, group in groups.items() if not group.empty}
    sites = list(dict.fromkeys(name.rpartition("/")[0] for name in traces))
    figure, axes = panels(0.5 + 2.2 * len(groups), len(groups), sharex=True)
    for axis, (unit, group) in zip(axes, groups.items(), strict=True):
        kinds: dict[str, int] = {}
        for name, values in group.items():  # a colour for each site, and dashes for its kinds
            site = name.rpartition("/")[0]
            kinds[site] = kinds.get(site, -1) + 1
            style = {
                "color": SERIES[sites.index(site) % len(SERIES)],
                "linestyle": _DASHES[kinds[site] % len(_DASHES)],
            }
            axis.plot(group.index, values, label=name.removesuffix(unit), linewidth=0.8, **style)
        axis.set_ylabel(_UNITS[unit])
        legend_beside(axis, fontsize=7)
    axes[-1].set_xlabel("Time (ms)")
    return figure
