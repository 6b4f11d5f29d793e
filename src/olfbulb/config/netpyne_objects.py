"""An experiment as NetPyNE's `NetParams` and `SimConfig`, and back."""

import contextlib
import copy
import difflib
import io
import os
import warnings
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from olfbulb.config.resolve import as_data
from olfbulb.config.unchecked import block_in
from olfbulb.errors import InputError, check_type, unknown
from olfbulb.readers.yaml_text import Document
from olfbulb.schema.experiment import Spec
from olfbulb.schema.experiment_keys import NUMBERS
from olfbulb.schema.fields import KeyPath, as_list
from olfbulb.schema.netpyne_only import NAMES, Pattern, refusal
from olfbulb.schema.populations import ON_A_LINE
from olfbulb.schema.rule_expressions import words_in

_NET_KEYS = (
    "channels",
    "mod_files",
    "cellParams",
    "synMechParams",
    "popParams",
    "connParams",
    "stimSourceParams",
    "stimTargetParams",
    "odors",
    "odor_table",
    "odor_source",
    "onsets_ms",
    "onset_table",
    "generated_odors",
    "synthetic_odors",
    "mixtures",
    "bulb",
    "recipe",
    "constants",
    *NUMBERS,
)
_SEEDS = {"seed": "stim", "wiring_seed": "conn", "position_seed": "loc"}
_CONFIG_KEYS = tuple(key for key in Spec.model_fields if key not in (*_NET_KEYS, *_SEEDS))
_WITH_EXPRESSIONS = ("connParams", "stimSourceParams", "stimTargetParams")


class _ModelsOwn(float):
    """A `dt` as the model has it. A number that the user puts in its place is then told apart."""


def netpyne_specs() -> Any:
    """Import NetPyNE's `specs` without letting it change the user's Matplotlib back end."""
    import matplotlib

    os.environ.setdefault("NEURON_MODULE_OPTIONS", "-nogui")
    backend = matplotlib.rcParams._get("backend")
    with contextlib.redirect_stdout(io.StringIO()):
        from netpyne import specs
    matplotlib.rcParams._set("backend", backend)
    return specs


def to_netpyne(experiment: Spec) -> tuple[Any, Any]:
    """Return the experiment as a `NetParams` and a `SimConfig`, to edit and give back."""
    specs = netpyne_specs()
    from olfbulb.config.netpyne_classes import OwnSimConfig  # it imports NetPyNE

    data = as_data(experiment.as_declared())
    net = specs.NetParams({key: data[key] for key in _NET_KEYS if key in data})
    for key in (key for key in _NET_KEYS if key.endswith("Params")):
        for label, entry in data[key].items():
            net[key][label] = specs.Dict(entry)  # for NetPyNE's dotted access, at every level
    config = OwnSimConfig({key: data.get(key) for key in _CONFIG_KEYS})
    if experiment.protocol_ms and not experiment.input_facts()["cut_short_ms"]:
        config.duration = None  # so that it follows the phases when they are edited
    config.dt = _ModelsOwn(config.dt)
    config.seeds["stim"] = experiment.seed
    config.seeds["conn"] = experiment.network_seed
    config.seeds["loc"] = data.get("position_seed", experiment.network_seed)
    return net, config


def to_stock_netpyne(net: dict[str, Any], config: dict[str, Any]) -> tuple[Any, Any]:
    """Return the portable form's dictionaries as objects that share nothing with them."""
    specs = netpyne_specs()
    from olfbulb.config.portable_params import PortableNetParams  # it imports NetPyNE

    net_params = PortableNetParams()
    for key, value in plain(net).items():
        if key.endswith("Params"):
            for label, entry in value.items():
                net_params[key][label] = specs.Dict(entry)
        else:
            net_params[key] = value
    net_params.keep_points()
    return net_params, specs.SimConfig(copy.deepcopy(config))


def from_netpyne(net: Any, config: Any) -> Document:
    """The pair as a document to check. Whatever a run would ignore is named."""
    specs = netpyne_specs()
    from olfbulb.config.portable_params import PortableNetParams  # it imports NetPyNE

    if isinstance(net, PortableNetParams):
        raise InputError(
            "this pair is in the portable form, which is for NetPyNE's own "
            'sim.createSimulateAnalyze. For olfbulb, call net_params without form="portable"'
        )
    if not isinstance(net, specs.NetParams) or not isinstance(config, specs.SimConfig):
        raise InputError("the pair should be (NetParams, SimConfig), as net_params returns it")
    data = _take(net, specs.NetParams(), _NET_KEYS, "netParams")
    data |= _take(config, specs.SimConfig(), (*_CONFIG_KEYS, "seeds"), "simConfig")
    if not isinstance(config.dt, _ModelsOwn):
        data.pop("second_order_dt", None)
    _take_seeds(data)
    if isinstance(data["hParams"], dict):
        data["hParams"] = plain(specs.SimConfig().hParams) | data["hParams"]
    if isinstance(duration := data["duration"], float):
        data["duration"] = round(duration, 6)  # 0.07 * 1e3 is not 70
        if data["duration"] % 1:
            raise InputError(f"simConfig.duration: {refusal(Pattern.STEP)}")
    if not data["recordTraces"] and not data["recordLFP"]:
        data["recordStep"] = None
    # NetPyNE records the cells whose traces it is to plot.
    if plotted := block_in(plain(config.analysis), "plotTraces").get("include"):
        data["recordCells"] = [*(data["recordCells"] or []), *as_list(plotted)]
    places: dict[KeyPath, str] = {
        (key,): "netParams" if key in _NET_KEYS else "simConfig" for key in data
    }
    return Document(data, {(): "(netParams, simConfig)", **places})


def _take_seeds(data: dict[str, Any]) -> None:
    seeds = data.pop("seeds")
    check_type("simConfig.seeds", seeds, (dict,), "a dict with 'stim', 'conn' and 'loc'")
    if strays := sorted(seeds.keys() - {*_SEEDS.values(), "cell"}):
        raise InputError(f"simConfig.seeds: {unknown('seed', strays[0], _SEEDS.values())}")
    stim, conn, loc = (seeds.get(key, 1) for key in _SEEDS.values())
    data["seed"] = stim
    if conn != stim:
        data["wiring_seed"] = conn
    populations = block_in(data, "popParams")
    own = (block_in(populations, name) for name in populations)
    if loc != conn and any(not pop.keys() & {*ON_A_LINE} and not pop.get("in_bulb") for pop in own):
        data["position_seed"] = loc


def _take(given: Any, stock: Any, keys: tuple[str, ...], label: str) -> dict[str, Any]:
    defaults, values = plain(vars(stock)), plain(vars(given))
    taken, unused = {key: value for key, value in values.items() if key in keys}, []
    read = words_in(str([values.get(key) for key in _WITH_EXPRESSIONS]))
    # Scripts keep their own values in a SimConfig, also such as `sizeY`, and pass them on.
    ours = {*keys, *Spec.model_fields.keys() - NUMBERS}
    for key, value in values.items():
        if key in keys or key.startswith("_") or (key in defaults and value == defaults[key]):
            continue
        if key in NAMES[label]:
            raise InputError(f"{label}.{key}: {refusal(key)}")
        if key in read and key not in defaults and isinstance(value, int | float):
            taken["constants"] = (taken.get("constants") or {}) | {key: value}
        elif key not in defaults and difflib.get_close_matches(key, ours, cutoff=0.85):
            raise InputError(f"{label}: {unknown('attribute', key, keys)}")
        else:
            unused.append(key)
    if unused:
        warnings.warn(
            f"{label}: olfbulb does not read {', '.join(unused)}. It writes its own run folder, "
            "with a report",
            stacklevel=1,  # so that it is shown once
        )
    return taken


def plain(value: Any) -> Any:
    """`value` in dicts, lists, text and Python's own numbers."""
    if isinstance(value, Mapping):
        # NetPyNE makes an empty `topol` on the soma merely by looking for one.
        return {str(k): plain(item) for k, item in value.items() if k != "topol" or item}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, PurePath) else value
