"""Giving a section of NEURON the values of its entry in NetPyNE's `secs`."""

from typing import Any

from neuron import h

from olfbulb.schema.nmodl import ion_keys


def describe(section: Any, values: dict[str, Any]) -> None:
    """Give a section the `geom`, `mechs` and `ions` of its entry in NetPyNE's `secs`."""
    geom = dict(values["geom"])
    points, cm = geom.pop("pt3d", []), geom.pop("cm")
    for key, value in geom.items():
        setattr(section, key, value)
    for point in points:
        section.pt3dadd(*point)
    _set(section, "cm", cm)
    for mechanism, parameters in values["mechs"].items():
        section.insert(mechanism)
        for key, value in parameters.items():
            _set(section, f"{key}_{mechanism}", value)
    for ion, parameters in values["ions"].items():
        section.insert(f"{ion}_ion")
        for key, value in parameters.items():
            _set(section, ion_keys(ion)[key], value)
        if parameters.keys() & {"i", "o"}:
            _keep_concentrations(section, ion)


def change_mechs(section: Any, old: dict[str, Any], new: dict[str, Any]) -> None:
    """Give a section those values of its `new` entry in `mechs` that differ from the `old`."""
    for mechanism, parameters in new.items():
        for key, value in parameters.items():
            if value != old[mechanism][key]:
                _set(section, f"{key}_{mechanism}", value)


def _keep_concentrations(section: Any, ion: str) -> None:
    """Start from the section's concentrations; NEURON would take one value for all sections."""
    name = f"{ion}_ion"
    style = int(h.ion_style(name, sec=section))  # five fields of bits, unpacked below
    concentration, reversal = style & 3, style >> 3 & 3
    h.ion_style(name, concentration, reversal, style >> 5 & 1, style >> 6 & 1, 0, sec=section)


def _set(section: Any, variable: str, value: float | list[float]) -> None:
    """Set one value, or a list with one for each segment, of which most are the same."""
    if not isinstance(value, list):
        setattr(section, variable, value)
        return
    usual = value[-1]
    setattr(section, variable, usual)
    for index, own in enumerate(value):
        if own != usual:
            setattr(section((index + 0.5) / len(value)), variable, own)
