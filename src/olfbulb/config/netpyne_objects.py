"""An experiment as NetPyNE's `NetParams` and `SimConfig`, and back."""

import contextlib
import copy
import io
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from olfbulb.config.resolve import as_data
from olfbulb.errors import InputError, check_type, unknown
from olfbulb.readers.yaml_text import Document
from olfbulb.schema.experiment import Spec
from olfbulb.schema.fields import KeyPath
from olfbulb.schema.netpyne_only import USE_PORTABLE

_NET_KEYS = (
    "defaultThreshold",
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
    "generated_odors",
    "synthetic_odors",
    "mixtures",
    "bulb",
    "recipe",
    "sizeX",
    "sizeY",
    "sizeZ",
)
_SEEDS = {"seed": "stim", "wiring_seed": "conn"}
_CONFIG_KEYS = tuple(key for key in Spec.model_fields if key not in (*_NET_KEYS, *_SEEDS))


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
    if experiment.phases and not experiment.input_facts()["cut_short_ms"]:
        config.duration = None  # so that it follows the phases when they are edited
    config.dt = _ModelsOwn(config.dt)
    config.seeds["stim"] = experiment.seed
    config.seeds["conn"] = data.get("wiring_seed", experiment.seed)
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
    """The pair as a document to check. Whatever a run would ignore is refused by name."""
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
    seeds = data.pop("seeds")
    check_type("simConfig.seeds", seeds, (dict,), "a dict with 'stim' and 'conn'")
    for key, default in specs.SimConfig().seeds.items():
        if key not in _SEEDS.values() and seeds.get(key, default) != default:
            raise InputError(f"simConfig.seeds: only 'stim' and 'conn' have an effect, not '{key}'")
    data["seed"] = seeds.get("stim")
    if seeds.get("conn") != seeds.get("stim"):
        data["wiring_seed"] = seeds.get("conn")
    places: dict[KeyPath, str] = {
        (key,): "netParams" if key in _NET_KEYS else "simConfig" for key in data
    }
    return Document(data, {(): "(netParams, simConfig)", **places})


def _take(given: Any, stock: Any, keys: tuple[str, ...], label: str) -> dict[str, Any]:
    defaults = plain(vars(stock))
    taken = {}
    for key, value in plain(vars(given)).items():
        if key in keys:
            taken[key] = value
        elif key.startswith("_"):
            continue
        elif key not in defaults:
            raise InputError(f"{label}: {unknown('attribute', key, keys)}")
        elif value != defaults[key]:
            raise InputError(
                f"{label}.{key}: olfbulb does not use this; leave it at its default. {USE_PORTABLE}"
            )
    return taken


def plain(value: Any) -> Any:
    """`value` in dicts, lists and Python's own numbers."""
    if isinstance(value, Mapping):
        # NetPyNE makes an empty `topol` on the soma merely by looking for one.
        return {str(k): plain(item) for k, item in value.items() if k != "topol" or item}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value
