"""The portable form's `NetParams`. Call `netpyne_specs` before importing this.

The class is also copied into an exported netParams.py, and so has to run on Python 3.7.
"""

from typing import Any

import numpy as np
from netpyne import specs


class PortableNetParams(specs.NetParams):  # type: ignore[misc]
    """`NetParams` in which every rule's `delay` and every section's `L` and `diam` take effect.

    NetPyNE ignores the delay of a pointer connection, and the size of a section with 3D points.
    """

    __slots__ = ("_points",)  # NetPyNE takes all that is in `__dict__` for a parameter

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._points: dict[tuple[str, str], Any] = {}

    def keep_points(self) -> None:
        """Note the sections' 3D points. A cylinder's only serve to draw it, so put those aside."""
        for label, cell in self.cellParams.items():
            for name, section in cell["secs"].items():
                geom = section["geom"]
                self._points[label, name] = np.array(geom["pt3d"])
                if "L" in geom:
                    del geom["pt3d"]

    def todict(self) -> dict[str, Any]:
        """Return what NetPyNE builds from, as copies: `sim.clearAll` empties what it was given."""
        values = dict(super().todict())
        for block in ("cellParams", "synMechParams", "connParams"):
            values[block] = {key: specs.Dict(each).todict() for key, each in values[block].items()}
        for (label, name), points in self._points.items():
            section = values["cellParams"].get(label, {}).get("secs", {}).get(name, {})
            self._fit(section.get("geom", {}), points.copy())
        for rule in values["connParams"].values():
            delay, given = rule.get("delay", self.defaultDelay), rule.get("synMech")
            labels = given if isinstance(given, list) else [given]
            delayed = [self._delayed(values["synMechParams"], label, delay) for label in labels]
            if delayed != labels:
                rule["synMech"] = delayed
        return values

    @staticmethod
    def _fit(geom: dict[str, Any], points: Any) -> None:
        """Give a section our points at its size, unless it has other points or a formula."""
        sizes = [geom[key] for key in ("L", "diam") if key in geom]
        is_ours = np.array_equal(geom.get("pt3d", points), points)
        if not is_ours or any(isinstance(size, str) for size in sizes):
            return
        if "L" in geom:
            way = points[:, :3] - points[0, :3]
            length = np.linalg.norm(np.diff(way, axis=0), axis=1).sum()
            points[:, :3] = points[0, :3] + way * geom["L"] / length
        points[:, 3] = geom.get("diam", points[:, 3])
        geom["pt3d"] = points.tolist()

    @staticmethod
    def _delayed(synapses: dict[str, Any], label: str, delay: Any) -> str:
        """Return the label of this synapse with this delay as its `lag`, and add it if need be."""
        synapse = synapses.get(label, {})
        if "pointerParams" not in synapse or synapse.get("lag", delay) == delay:
            return label
        synapses[f"{label}_after_{delay}"] = {**synapse, "lag": delay}
        return f"{label}_after_{delay}"
