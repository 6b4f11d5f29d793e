"""The plastic synapses as LEMS component types, with a component for each initial state."""

from typing import Any, NamedTuple

import neuroml

from olfbulb.errors import InputError
from olfbulb.exchange.nml.documents import quantity
from olfbulb.exchange.nml.ids import NOTHING, Ids
from olfbulb.exchange.nml.learning import RuleSteps, parameter_name, refuse_what_lems_lacks
from olfbulb.forms.explicit import Connection, Explicit
from olfbulb.mechanisms.synapses import peak_factor
from olfbulb.schema.synapses import AmpaNmda, Exp2Syn, ExpSyn, Gaba

# What a spike does before and after the rule's own steps. H is LEMS's step function; the small
# terms keep its argument off 0, where simulators differ. NEURON cannot read a long line.
_EDGE = "0.00005"
_INTERVAL = ("interval", "ceil((t - last) / MS * 10000 - 0.5) / 10000")
_AFTER_CHANGE = (
    ("next", "p + change"),
    ("next", "highest + (next - highest) * H(highest - next + 0.5)"),
    ("next", "lowest + (next - lowest) * H(next - lowest + 0.5)"),
    ("p", "p + learns * (next - p)"),
    ("w", "1 / (1 + exp((half - p) / slope))"),
    ("last", "t"),
)
# Each state's dimension and first value.
_LEARNING = {
    "p": ("none", "initialState"),
    "w": ("none", "1 / (1 + exp((half - initialState) / slope))"),
    "last": ("time", "0 - 1000000000 * MS"),
    "interval": ("none", "0"),
    "next": ("none", "0"),
    "learns": ("none", "0"),
}


class _Type(NamedTuple):
    name: str
    description: str
    states: dict[str, tuple[str, str, str]]  # dimension, derivative, value after a spike
    conductance: str


_TYPES = {
    AmpaNmda: _Type(
        "plasticAmpaNmdaSynapse",
        "AMPA jumps and decays. NMDA binds a pulse of transmitter, and is blocked by magnesium.",
        {
            "ampa": ("none", "0 - ampa / ampaDecay", "ampa + w"),
            "bound": ("none", "inPulse * binding * (w - bound) - unbinding * bound", ""),
        },
        "gbase * (ampa + nmdaRatio * bound / (1 + mgRatio * exp(0 - v / mgScale)))",
    ),
    Gaba: _Type(
        "plasticGabaSynapse",
        "A double exponential whose peak is gbase times the weight.",
        {
            "rising": ("none", "0 - rising / tauRise", "rising + w * toPeak"),
            "falling": ("none", "0 - falling / tauDecay", "falling + w * toPeak"),
        },
        "gbase * (falling - rising)",
    ),
}
_LONGEST = 36  # of an id, which jNeuroML puts seven times on one line of NMODL
_DIMENSIONS = {"ms": "time", "per_ms": "per_time", "mV": "voltage"}
_NOTHING = {"id": NOTHING, "gbase": "0 nS", "erev": "0 mV", "tau_decay": "1 ms"}


def _values(synapse: AmpaNmda | Gaba) -> dict[str, tuple[float, str]]:
    learning = synapse.learning
    values = {"half": (float(learning.half), ""), "slope": (learning.slope, "")}
    values |= {parameter_name(name): (value, "") for name, value in learning.values.items()}
    if isinstance(synapse, Gaba):
        times = {"tauRise": (synapse.tau1, "ms"), "tauDecay": (synapse.tau2, "ms")}
        return values | times | {"toPeak": (peak_factor(synapse), "")}
    return values | {
        "ampaDecay": (synapse.ampa_decay_ms, "ms"),
        "nmdaRatio": (synapse.nmda_ratio, ""),
        "pulseLength": (synapse.nmda_pulse_ms, "ms"),
        "binding": (synapse.nmda_binding_per_ms, "per_ms"),
        "unbinding": (synapse.nmda_unbinding_per_ms, "per_ms"),
        "mgRatio": (synapse.magnesium_ratio, ""),
        "mgScale": (1 / (synapse.magnesium_slope_per_mv or 1e-12), "mV"),
    }


def _holder(name: str) -> Any:
    """A standard doubleSynapse that holds the plastic one, beside one that does nothing.

    NeuroML's schema has no element for a synapse of a new type, and its validator wants one for
    each projection.
    """
    first, second = f"{name}_plastic", NOTHING
    paths = {"synapse1_path": f"./{first}", "synapse2_path": f"./{second}"}
    return neuroml.DoubleSynapse(id=name, synapse1=first, synapse2=second, **paths)


class SynapseWriter:
    """A maker of synapse components, each when a connection first needs it."""

    def __init__(self, explicit: Explicit, ids: Ids) -> None:
        self._explicit, self._experiment, self._ids = explicit, explicit.experiment, ids
        self._names: dict[tuple[Any, ...], str] = {}
        self._types: dict[tuple[Any, ...], Any] = {}
        self.components: list[dict[str, str]] = []  # as attributes, for the LEMS file
        self._single: dict[str, Any] = {}  # of one exponential
        self._double: dict[str, Any] = {}

    def of(self, connection: Connection) -> tuple[str, float]:
        """A connection's component, and its weight: its peak conductance over the component's."""
        if not (learning := connection.learning):
            return self.fixed(connection.synMech), connection.weight
        synapse = self._experiment.synapse(self._explicit.form.rules[learning.rule], learning.half)
        assert isinstance(synapse, AmpaNmda | Gaba)
        key = (connection.synMech, learning.state, learning.state_range)
        if key not in self._names:
            self._names[key] = self._component(synapse, *key)
        return self._names[key], connection.weight / synapse.peak_ns

    def fixed(self, label: str) -> str:
        """The name of a component with a peak of 1 nS, so that a connection's weight is in nS."""
        synapse = self._experiment.synMechParams[label]
        name = self._ids.of("synapse", f"{label}_synapse")
        if not isinstance(synapse, Exp2Syn | ExpSyn):
            raise InputError(
                f"synMechParams.{label}: NMODL cannot be written as NeuroML. Use an Exp2Syn or "
                "ExpSyn, or 'olfbulb export netpyne'"
            )
        common = {"id": name, "gbase": "1 nS", "erev": quantity(synapse.e, "mV")}
        if isinstance(synapse, ExpSyn) and name not in self._single:
            decay = quantity(synapse.tau, "ms")
            self._single[name] = neuroml.ExpOneSynapse(**common, tau_decay=decay)
        elif isinstance(synapse, Exp2Syn) and name not in self._double:
            rise, decay = quantity(synapse.tau1, "ms"), quantity(synapse.tau2, "ms")
            self._double[name] = neuroml.ExpTwoSynapse(**common, tau_rise=rise, tau_decay=decay)
        return name

    def parts(self) -> dict[str, Any]:
        nothing = [neuroml.ExpOneSynapse(**_NOTHING)] if self.components else []
        return {
            "exp_one_synapses": [*nothing, *self._single.values()],
            "exp_two_synapses": list(self._double.values()),
            "double_synapses": [_holder(name) for name in self._names.values()],
            "ComponentType": list(self._types.values()),
        }

    def _component(
        self, synapse: AmpaNmda | Gaba, label: str, state: int, bounds: tuple[int, int]
    ) -> str:
        ending = f"_p{state}"
        if bounds != synapse.learning.state_range:
            ending += "_from_{}_to_{}".format(*bounds)
        name = self._ids.new("plastic", label[: _LONGEST - len(ending)] + ending.replace("-", "m"))
        values = _values(synapse) | {"initialState": (state, "")}
        values |= {"lowest": (bounds[0], ""), "highest": (bounds[1], "")}
        kind = self._type_of(synapse, label, values)
        values |= {"gbase": (synapse.peak_ns, "nS"), "erev": (synapse.e, "mV")}
        given = {key: quantity(*value).strip() for key, value in values.items()}
        self.components.append({"id": f"{name}_plastic", "type": kind, **given})
        return name

    def _type_of(
        self, synapse: AmpaNmda | Gaba, label: str, values: dict[str, tuple[float, str]]
    ) -> str:
        """The name of a synapse's component type. Those of one kind and rule share one."""
        base, learning = _TYPES[type(synapse)], synapse.learning
        try:
            refuse_what_lems_lacks(label, learning)
            steps = RuleSteps(learning).steps
        except InputError:
            if self._explicit.learning_windows:
                raise
            steps = [("change", "0")]  # the weights are fixed, so the rule never acts
        key = (base.name, *steps, *values)
        if key not in self._types:
            if any(other[0] == base.name for other in self._types):
                base = base._replace(name=f"{base.name}{len(self._types)}")
            self._types[key] = self._type(base, steps, values)
        return str(self._types[key].name)

    def _learns(self) -> list[tuple[str, str]]:
        """The assignments that leave `learns` at 1 while the weights learn, and otherwise at 0."""
        terms = ["0"]
        for start, end in self._explicit.learning_windows:
            bounds = [f"H(t / MS - {start} + {_EDGE})"] * (start > 0)
            bounds += [f"H({end} - {_EDGE} - t / MS)"] * (end < self._experiment.duration)
            if not bounds:
                return [("learns", "1")]
            terms.append(f"learns + {' * '.join(bounds)}")
        return [("learns", term) for term in terms]

    def _type(
        self, base: _Type, steps: list[tuple[str, str]], values: dict[str, tuple[float, str]]
    ) -> Any:
        dynamics, assign = neuroml.Dynamics(OnStart=neuroml.OnStart()), neuroml.StateAssignment
        on_spike = [assign(*step) for step in (*self._learns(), _INTERVAL, *steps, *_AFTER_CHANGE)]
        states = {name: (dimension, "0", "") for name, (dimension, _) in _LEARNING.items()}
        states |= {name: ("none", "0", "") for name, _ in steps}
        for name, (dimension, derivative, after) in (states | base.states).items():
            exposure = name if name in ("p", "w") else None
            dynamics.StateVariable.append(neuroml.StateVariable(name, dimension, exposure=exposure))
            # jNeuroML drops a state that has no derivative.
            dynamics.TimeDerivative.append(neuroml.TimeDerivative(name, derivative))
            dynamics.OnStart.StateAssignment.append(assign(name, _LEARNING.get(name, "00")[1]))
            on_spike += [assign(name, after)] if after else []
        dynamics.OnEvent = [neuroml.OnEvent("in", on_spike)]
        if "bound" in base.states:
            in_pulse = f"H((last + pulseLength - t) / MS + {_EDGE})"
            dynamics.DerivedVariable.append(
                neuroml.DerivedVariable("inPulse", "none", value=in_pulse)
            )
        dynamics.DerivedVariable += [
            neuroml.DerivedVariable("g", "conductance", exposure="g", value=base.conductance),
            neuroml.DerivedVariable("i", "current", exposure="i", value="g * (erev - v)"),
        ]
        return neuroml.ComponentType(
            name=base.name,
            extends="baseConductanceBasedSynapse",
            description=f"{base.description} A spike first changes the whole-number state p by the "
            "learning rule, which reads the interval in ms since the last one, and then acts with "
            "the new weight w.",
            Parameter=[
                neuroml.Parameter(name, _DIMENSIONS.get(unit, "none"))
                for name, (_, unit) in values.items()
            ],
            Constant=[neuroml.Constant("MS", "time", "1 ms")],
            Exposure=[neuroml.Exposure(name, "none") for name in ("p", "w")],
            Dynamics=[dynamics],
        )
