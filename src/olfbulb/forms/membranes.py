"""A membrane's currents with every value worked out, and NetPyNE's sections with them."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from olfbulb.anatomy.tree import FROM_SOMA, Tree
from olfbulb.mechanisms.calcium import CALCIUM_POOL, RISE
from olfbulb.mechanisms.channels import mechanism_name, parameter_name
from olfbulb.mechanisms.fused import Kinetics
from olfbulb.schema import Spec, hodgkin_huxley
from olfbulb.schema.cells import (
    APICAL,
    CALCIUM,
    DENDRITES,
    LEAK,
    SOMA,
    Cell,
    Ion,
    Membrane,
    Section,
)
from olfbulb.schema.channels import Channel
from olfbulb.schema.mod_usage import mods_in, section_values

# NEURON's own reversal potential in mV, and concentrations inside and outside in mM.
ION_DEFAULTS = {"na": (50, 10, 140), "k": (-77, 54.4, 2.5), "ca": (132.4579341637009, 5e-5, 2)}


@dataclass(frozen=True, order=True)
class Current:
    """A channel with everything fixed but its density."""

    channel: str
    parameters: tuple[tuple[str, float], ...]
    reversal_mv: float

    @property
    def kinetics(self) -> Kinetics:
        return Kinetics(self.channel, self.parameters)


@dataclass(frozen=True)
class Currents:
    leak: float
    leak_reversal_mv: float
    densities: dict[Current, float]
    mod_files: dict[str, dict[str, float]]
    stock: dict[str, dict[str, float]]  # NEURON's own hh, if the membrane has it
    calcium: dict[str, dict[str, float]]  # and its pool

    @property
    def other_mechs(self) -> dict[str, dict[str, float]]:
        """The entries of `mechs` that are the same in every form."""
        return self.mod_files | self.stock | self.calcium


def currents_of(membrane: Membrane, cell: Cell, experiment: Spec) -> Currents:
    """Return a membrane's currents. The leak leaves out mod files: see `forms.resting`."""
    densities = {}
    for name, values in membrane.mechs.items():
        if channel := experiment.channels.get(name):
            parameters = tuple((k, values.get(k, v)) for k, v in sorted(channel.parameters.items()))
            reversal = channel.reversal_in(membrane.ions)
            assert reversal is not None
            densities[Current(name, parameters, reversal)] = values["gbar"]
    stock = {
        name: values for name, values in membrane.mechs.items() if experiment.uses_stock_hh(name)
    }
    leak = membrane.mechs.get(LEAK, {"g": 0.0})
    reversal = leak.get("e", 0.0)
    cai = _starting_calcium_mm(membrane, densities, cell.rest_mv, experiment)
    if "e" not in leak and (rest := cell.rest_mv) is not None:
        outward = _steady_current(densities, rest, cai, experiment)
        if stock:
            outward += _steady_hh(membrane, rest, experiment.hParams.celsius)
        reversal = rest + outward / leak["g"] + (cell.leak_shift_mv or 0)
    own = {
        name: section_values(experiment, name, membrane) for name in mods_in(membrane, experiment)
    }
    currents = Currents(leak["g"], reversal, densities, own, stock, _pool(membrane, cai))
    return _blocked(currents, experiment)


def _blocked(currents: Currents, experiment: Spec) -> Currents:
    """Return what the experiment's `block` leaves of them. The leak stays as it was balanced."""
    if not (shares := experiment.block):
        return currents
    own, stock = dict(currents.mod_files), dict(currents.stock)
    for key, share in shares.items():
        name, _, parameter = key.partition(".")
        if name in own:
            value = (experiment.mod_files[name].declared.parameters | own[name])[parameter]
            own[name] = own[name] | {parameter: value * (1 - share)}
        elif name in stock:
            value = (hodgkin_huxley.DEFAULTS | stock[name])[parameter]
            stock[name] = stock[name] | {parameter: value * (1 - share)}
    left = {each: g * (1 - shares.get(each.channel, 0)) for each, g in currents.densities.items()}
    return replace(currents, densities=left, mod_files=own, stock=stock)


def _steady_current(
    densities: dict[Current, float], v: float, cai: float, experiment: Spec
) -> float:
    """Return the channels' outward current in mA/cm², when the voltage and the calcium are held."""
    channels, celsius = experiment.channels, experiment.hParams.celsius
    return sum(
        density
        * _open_share(_Equations.of(channels[current.channel]), current, v, celsius, cai)
        * (v - current.reversal_mv)
        for current, density in sorted(densities.items())
    )


@dataclass(frozen=True)
class _Equations:
    """A channel that can be the key of a cache, by what it says."""

    text: str
    channel: Channel = field(compare=False)

    @classmethod
    def of(cls, channel: Channel) -> "_Equations":
        return cls(channel.model_dump_json(), channel)


@lru_cache(maxsize=1024)  # cells that vary ask the same for every section
def _open_share(of: _Equations, current: Current, v: float, celsius: float, cai: float) -> float:
    return of.channel.open_at(v, celsius, dict(current.parameters), cai)


def _starting_calcium_mm(
    membrane: Membrane, densities: dict[Current, float], rest_mv: float | None, experiment: Spec
) -> float:
    """Return the level at which a pool stays at `rest_mv`, or without that its resting one."""
    if not (pool := membrane.calcium):
        return membrane.ions.get(CALCIUM, Ion()).i or ION_DEFAULTS[CALCIUM][1]
    if rest_mv is None or (depth := membrane.calcium_depth_um) is None:
        return pool.rest_mm
    channels, gain = experiment.channels, RISE * pool.decay_ms / depth
    feeding = {c: g for c, g in densities.items() if channels[c.channel].ion == CALCIUM}

    def level(cai: float) -> float:
        return pool.rest_mm + gain * max(0, -_steady_current(feeding, rest_mv, cai, experiment))

    if not any(channels[current.channel].reads_calcium for current in feeding):
        return level(pool.rest_mm)
    from scipy.optimize import brentq  # slow to import

    most = 1 + gain * sum(g * abs(c.reversal_mv - rest_mv) for c, g in feeding.items())
    return float(brentq(lambda cai: level(cai) - cai, pool.rest_mm, pool.rest_mm + most))


def _pool(membrane: Membrane, start_mm: float) -> dict[str, dict[str, float]]:
    if not membrane.calcium:
        return {}
    values = membrane.calcium.model_dump(exclude_none=True) | {"start_mm": start_mm}
    if "depth_share" in values and isinstance(membrane, Section):
        values["depth_share"] /= membrane.branches  # NEURON has the diameter of them all
    return {CALCIUM_POOL: values}


def hh_reversal_mv(membrane: Membrane, ion: str) -> float:
    stated = membrane.ions.get(ion, Ion()).e
    return hodgkin_huxley.REVERSALS_MV[ion] if stated is None else stated


def _steady_hh(membrane: Membrane, v: float, celsius: float) -> float:
    """The outward current of hh in mA/cm², when the voltage is held at `v`."""
    values = hodgkin_huxley.DEFAULTS | membrane.mechs[hodgkin_huxley.HH]
    return values["gl"] * (v - values["el"]) + sum(
        values[key]
        * channel.open_at(v, celsius, {})
        * (v - hh_reversal_mv(membrane, channel.ion or ""))
        for key, channel in hodgkin_huxley.CHANNELS.items()
    )


def plain_channel(
    current: Current, density: float, experiment: Spec
) -> dict[str, dict[str, float]]:
    """The entry of `mechs` for a channel that is a mechanism of its own."""
    values = {parameter_name(key): value for key, value in current.parameters}
    if experiment.channels[current.channel].reversal_mv is not None:
        values["e"] = current.reversal_mv
    return {mechanism_name(current.channel, experiment.channels): {"gbar": density, **values}}


def netpyne_section(
    membrane: Membrane, mechs: dict[str, Any], ions: set[str], v_init: float | None = None
) -> dict[str, Any]:
    geom = membrane.geom.model_dump(exclude_none=True)
    section: dict[str, Any] = {
        "geom": geom,
        "mechs": mechs,
        "ions": {
            name: ion.model_dump(exclude_none=True)
            for name, ion in membrane.ions.items()
            if name in ions
        },
    }
    if v_init is not None:
        section["vinit"] = v_init
    if isinstance(membrane, Section):
        # n times the diameter and n times Ra has the area and axial resistance of n branches.
        branches = membrane.branches
        geom["Ra"] *= branches
        if "pt3d" in geom:
            geom["pt3d"] = [[x, y, z, diam * branches] for x, y, z, diam in geom["pt3d"]]
        elif "diam" in geom:  # a morphology brings its own
            geom["diam"] *= branches
        if membrane.threshold is not None:
            section["threshold"] = membrane.threshold
        if membrane.topol:
            section["topol"] = membrane.topol.model_dump()
    return section


def shaped_sections(secs: dict[str, Any], tree: Tree, segment_um: float) -> dict[str, Any]:
    """Return a morphology's sections. Each region's entry in `secs` gives its membrane."""
    shaped = {name: section for name, section in secs.items() if name not in DENDRITES}
    length, diameter = tree.soma_um
    shaped[SOMA] = {**secs[SOMA], "geom": {**secs[SOMA]["geom"], "L": length, "diam": diameter}}
    segments = tree.segments(segment_um).tolist()
    for name, branch, nseg in zip(tree.names, tree.branches, segments, strict=True):
        # From its own start, as NEURON keeps points in single precision.
        points = branch.points - [*branch.points[0, :3], 0]
        if branch.parent == FROM_SOMA:
            topol = {"parentSec": SOMA, "parentX": 1 if branch.region == APICAL else 0.5}
        else:
            topol = {"parentSec": tree.names[branch.parent], "parentX": 1}
        geom = {**secs[branch.region]["geom"], "nseg": nseg, "pt3d": points.tolist()}
        shaped[name] = {**secs[branch.region], "geom": geom, "topol": {**topol, "childX": 0}}
    return shaped
