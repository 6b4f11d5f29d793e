"""A checked experiment, and what follows from its keys."""

import hashlib
import json
import math
from collections.abc import Collection, Iterator
from typing import Any, Self

from pydantic import model_validator

from olfbulb.errors import same_name
from olfbulb.schema.cells import SOMA, Cell, Membrane
from olfbulb.schema.channels import Channel
from olfbulb.schema.conditions import Conditions
from olfbulb.schema.connections import Connection, Junction
from olfbulb.schema.experiment_keys import (
    INCIDENTAL,
    LABELS,
    MAX_DURATION_MS,
    NUMBERS,
    PUBLISHED_DT,
    ExperimentKeys,
)
from olfbulb.schema.fields import (
    KeyPath,
    Mistake,
    listed,
)
from olfbulb.schema.hodgkin_huxley import HH
from olfbulb.schema.network import HALVES, Rule
from olfbulb.schema.odors import (
    NO_ODOR,
    Response,
)
from olfbulb.schema.populations import FIRST_NAMES, in_numbering_order
from olfbulb.schema.protocol import Period, check_branches, periods_of
from olfbulb.schema.recipe import Recipe
from olfbulb.schema.stimuli import Sniffs, Target
from olfbulb.schema.synapses import OwnHalf, Plastic
from olfbulb.schema.trials import Trial


class Spec(ExperimentKeys):
    """An experiment's checked values, which the stages pass on. Users hold an `Experiment`."""

    @model_validator(mode="after")
    def _lasts_for_its_phases(self) -> Self:
        if self.phases or self.trials:
            check_branches(self.phases or [])
            total, key = self.protocol_ms, "trials" if self.trials else "phases"
            if "duration" not in self.model_fields_set:
                if total > MAX_DURATION_MS:
                    raise Mistake(f"last {total:,} ms; the limit is {MAX_DURATION_MS:,}", key)
                self.duration = total
            elif self.duration > total:
                raise Mistake(
                    f"is longer than the {key}, which last {total} ms: lengthen one of them",
                    "duration",
                )
        return self

    @property
    def box_um(self) -> tuple[float, float, float]:
        return self.sizeX, self.sizeY, self.sizeZ

    @property
    def numbers(self) -> dict[str, float]:
        """The numbers that the expressions of rules and inputs can name."""
        own = {key: getattr(self, key) for key in NUMBERS}
        return {"pi": math.pi, "inf": math.inf} | own | (self.constants or {})

    @property
    def phases_ms(self) -> int:
        return sum(phase.duration for phase in self.phases or [])

    @property
    def protocol_ms(self) -> int:
        """The length of the phases and the trials together; 0 without either."""
        return self.phases_ms + (self.trials.total_ms if self.trials else 0)

    @property
    def whole_trials(self) -> list[Trial]:
        """The trials that end within the duration, in the order of time."""
        every = self.trials.schedule(self.seed, self.phases_ms) if self.trials else []
        return [trial for trial in every if trial.end_ms <= self.duration]

    @property
    def timeline(self) -> list[Period]:
        """The phases, rests and trials that begin within the duration; or else the whole run."""
        whole = Period("", 0, self.duration, self.odor, float(self.concentration), self.plasticity)
        whole = whole._replace(block=tuple((self.block or {}).items()))
        trials = self.trials.periods(self.seed, self.phases_ms, whole) if self.trials else []
        return [*periods_of(self.phases or [], whole), *trials] or [whole]

    @property
    def last_odor(self) -> Period:
        """The last period that has an odor, or else the very last."""
        periods = self.timeline
        return next((p for p in reversed(periods) if p.odor != NO_ODOR), periods[-1])

    @property
    def in_bulb(self) -> bool:
        return any(population.in_bulb for population in self.popParams.values())

    @property
    def populations(self) -> list[str]:
        """The populations' names, in the order in which their cells are numbered."""
        return in_numbering_order(self.popParams)

    @property
    def rules(self) -> dict[str, Rule]:
        """The entries of `connParams` that make reciprocal synapses."""
        return {label: rule for label, rule in self.connParams.items() if isinstance(rule, Rule)}

    @property
    def connections(self) -> dict[str, Connection]:
        """The entries of `connParams` that are NetPyNE's ordinary rules."""
        entries = self.connParams.items()
        return {label: rule for label, rule in entries if isinstance(rule, Connection)}

    @property
    def junctions(self) -> dict[str, Junction]:
        """The entries of `connParams` that make gap junctions."""
        entries = self.connParams.items()
        return {label: rule for label, rule in entries if isinstance(rule, Junction)}

    @property
    def electrodes(self) -> list[tuple[float, float, float]]:
        """The places in µm at which the field is recorded. Its proxy has none."""
        return self.recordLFP if isinstance(self.recordLFP, list) else []

    def size(self, population: str) -> int:
        """Return a population's number of cells; 0 on a bulb's grid, where the wiring decides."""
        own = self.popParams[population]
        if own.at_glomeruli or (own.in_bulb and self.has_glomeruli(population)):
            return self.glomeruli * self.sisters(population)
        return own.size

    def sisters(self, population: str) -> int:
        """Return how many of a population's cells each glomerulus of a bulb has."""
        if own := self.popParams[population].per_glomerulus:
            return own
        assert self.bulb
        return self.bulb.glomeruli.mitral_cells

    def recipe_of(self, population: str) -> Recipe | None:
        shape = self.cell(population).morphology
        return shape.recipe if shape and shape.recipe else self.recipe

    def has_glomeruli(self, population: str) -> bool:
        """Whether its cells belong to glomeruli: it says so, or sniffs reach it."""
        own = self.popParams[population]
        if own.in_bulb:
            return self.cell(population).morphology is not None
        sniffs = any(
            population in target.conds.pops
            and isinstance(self.stimSourceParams.get(target.source), Sniffs)
            for target in self.stimTargetParams.values()
        )
        return bool(own.glomeruli or own.per_glomerulus) or sniffs or population == FIRST_NAMES[0]

    @property
    def glomeruli(self) -> int:
        """The number of glomeruli. Without `glomeruli`, a population has one for each cell."""
        if self.bulb and self.in_bulb:
            return self.bulb.glomeruli.size
        for name in self.principal_populations:
            return self.popParams[name].glomeruli or self.popParams[name].size
        return 0

    @property
    def principal_populations(self) -> list[str]:
        """Those that make up the glomeruli, without those that only stand at them."""
        having = filter(self.has_glomeruli, self.populations)
        return [name for name in having if not self.popParams[name].at_glomeruli]

    def periods_of(self, target: Target) -> list[Period]:
        """Return the periods in which this input acts."""
        named = listed(target.phases)
        return [period for period in self.timeline if not named or period.name in named]

    def selections(self) -> Iterator[tuple[KeyPath, Conditions]]:
        """Every choice of cells, with its place."""
        for label, rule in self.connParams.items():
            yield ("connParams", label, "preConds"), rule.preConds
            yield ("connParams", label, "postConds"), rule.postConds
        for label, target in self.stimTargetParams.items():
            yield ("stimTargetParams", label, "conds"), target.conds
        for label, site in self.recordTraces.items():
            if site.conds:
                yield ("recordTraces", label, "conds"), site.conds
        for kind in ("ablate", "renew"):
            yield from ((path, conds) for path, _, conds in self.lesions(kind))

    def lesions(self, kind: str) -> Iterator[tuple[KeyPath, int, Conditions]]:
        """Each "ablate", or each "renew", with its place and its time."""
        if conds := getattr(self, kind):
            yield (kind,), 0, conds
        start_ms = 0
        for index, phase in enumerate(self.phases or []):
            if conds := getattr(phase, kind):
                yield ("phases", str(index), kind), start_ms, conds
            start_ms += phase.duration

    def channel_blocks(self) -> Iterator[tuple[KeyPath, dict[str, float]]]:
        """Yield the experiment's `block` and each phase's, with their places."""
        if self.block:
            yield ("block",), self.block
        for index, phase in enumerate(self.phases or []):
            if phase.block:
                yield ("phases", str(index), "block"), phase.block

    def with_block(self, shares: dict[str, float] | None) -> Self:
        return self.model_copy(update={"block": shares})

    @property
    def odor_names(self) -> list[str]:
        """The names of all single odors, given or generated."""
        sets = (self.generated_odors, self.synthetic_odors)
        made = [name for odors in sets if odors for name in odors.names]
        return [*self.odors, *(name for name in made if not same_name(name, self.odors))]

    @property
    def greatest_level(self) -> float:
        """The greatest level in the experiment's own odors; 1 if it has none."""
        responses = (response for odor in self.odors.values() for response in odor)
        levels = [each.level if isinstance(each, Response) else each for each in responses]
        return max(levels, default=0) or 1.0

    def ingredients(self, odor: str) -> dict[str, float]:
        """The factor of each single odor in `odor`."""
        return {} if odor == NO_ODOR else (self.mixtures or {}).get(odor, {odor: 1})

    @property
    def uses_own_odor(self) -> bool:
        """Whether `odor` is presented: in the whole run, or in a phase that names none."""
        return not self.protocol_ms or any(phase.odor is None for phase in self.phases or [])

    @property
    def presented(self) -> list[str]:
        """The single odors that any phase or trial has, whether or not the duration reaches it."""
        named = [self.odor if p.odor is None else p.odor for p in self.phases or []]
        named += self.trials.odors if self.trials else []
        return list(
            {name: None for odor in named or [self.odor] for name in self.ingredients(odor)}
        )

    @property
    def made_up(self) -> list[str]:
        """The presented odors that are random patterns."""
        return [name for name in self.presented if name not in self.odors]

    @property
    def synthetic(self) -> list[str]:
        """What is generated here, where measurements could stand."""
        generated = {
            "glomeruli": self.in_bulb and self.bulb and not self.bulb.glomeruli.positions_um,
            "odor": self.made_up,
        }
        return [name for name, is_so in generated.items() if is_so]

    def input_facts(self) -> dict[str, Any]:
        """What a reader of the results should be told about the input."""
        facts: dict[str, Any] = {
            "odor": self.last_odor.odor,
            "odor_source": self.odor_source,
            "synthetic": self.synthetic,
            "synthetic_odors": self.made_up,
            "in_bulb": self.in_bulb,
            "concentration": self.last_odor.concentration,
        }
        if self.glomerular_layer:
            facts["glomerular_layer"] = self.glomerular_layer
        if self.sniff_source:
            facts["sniff_source"] = self.sniff_source
        if self.phases:
            facts["phases_begun"] = min(len(self.timeline), len(self.phases))
        if self.trials:
            facts["trials"] = self.trials.model_dump() | {"count": len(self.whole_trials)}
        if self.protocol_ms:
            facts["cut_short_ms"] = self.protocol_ms - self.duration
        return facts

    @property
    def network_seed(self) -> int:
        """The seed of shapes and wiring."""
        return self.seed if self.wiring_seed is None else self.wiring_seed

    @property
    def circumference_um(self) -> float | None:
        """The length of the ring that the cells stand on, if it is one."""
        return max((rule.circumference_um or 0 for rule in self.rules.values()), default=0) or None

    @property
    def step_is_open(self) -> bool:
        """Whether the model offers a second-order step, and the user has not set another."""
        step, offered = (self.dt, self.hParams.secondorder), self.second_order_dt
        return offered is not None and step in ((PUBLISHED_DT, None), (offered, 2))

    def stepped(self, dt: float, secondorder: int | None, offered: float | None) -> Self:
        changed = self.hParams.model_copy(update={"secondorder": secondorder})
        return self.model_copy(update={"dt": dt, "hParams": changed, "second_order_dt": offered})

    def as_declared(self) -> Self:
        """A copy without what a run has settled about its step."""
        if self.step_is_open:
            return self.stepped(PUBLISHED_DT, None, self.second_order_dt)
        return self.stepped(self.dt, self.hParams.secondorder or None, None)

    def labelled_as(self, other: "Spec | None") -> Self:
        """A copy with the labels and the checkpoints' interval of `other`, or with the defaults."""
        source = other or Spec.model_construct()  # type: ignore[call-arg]
        described = {name: channel.description for name, channel in source.channels.items()}
        channels = {
            name: channel.model_copy(update={"description": described.get(name)})
            for name, channel in self.channels.items()
        }
        named = {name: mod.neuroml for name, mod in source.mod_files.items()}
        mods = {
            name: mod.model_copy(update={"neuroml": named.get(name)})
            for name, mod in self.mod_files.items()
        }
        labels = {key: getattr(source, key) for key in (*LABELS, "checkpoint_every_ms")}
        return self.model_copy(update=labels | {"channels": channels, "mod_files": mods})

    def as_json(self, exclude: Collection[str]) -> str:
        """The text from which folders get their names. First order goes without saying."""
        plain = self.stepped(self.dt, self.hParams.secondorder or None, None)
        return plain.model_dump_json(
            exclude_defaults=True, exclude={*exclude, "based_on", "measures", "sniff_source"}
        )

    @property
    def steps_per_sample(self) -> int:
        """The steps between samples: those of `recordStep`, or else of about 0.1 ms."""
        return max(1, round((self.recordStep or 0.1) / self.dt))

    def cell(self, population: str) -> Cell:
        return self.cellParams[self.popParams[population].rule]

    def threshold_mv(self, population: str) -> float:
        """Return the voltage at which its somata spike."""
        own = self.cell(population).secs[SOMA].threshold
        return self.defaultThreshold if own is None else own

    def synapse(self, rule: Rule, half: str) -> Plastic:
        """The mechanism of the "excitatory" or "inhibitory" half of `rule`."""
        mechanism = self.synMechParams[rule.half(half).synMech]
        assert isinstance(mechanism, Plastic)
        return mechanism

    def unpublished_synapses(self) -> Iterator[tuple[str, str]]:
        """Yield what goes beyond the published and NetPyNE's synapses: its key, and a phrase."""
        for label in dict.fromkeys(r.half(h).synMech for r in self.rules.values() for h in HALVES):
            synapse, key = self.synMechParams[label], f"synMechParams.{label}"
            if isinstance(synapse, OwnHalf):
                yield f"{key}.mod", "a mod file in a reciprocal synapse"
            if getattr(synapse, "release", None):
                yield f"{key}.release", "graded release"
            if getattr(synapse, "short_term", None):
                yield f"{key}.short_term", "depression or facilitation"
        for label, rule in self.connections.items():
            if rule.learning:
                yield f"connParams.{label}.learning", "learning in an ordinary rule"
            if rule.short_term:
                yield f"connParams.{label}.short_term", "depression or facilitation"

    def uses_stock_hh(self, mechanism: str) -> bool:
        """Whether this key of `mechs` means NEURON's own hh, and not a channel of that name."""
        return mechanism == HH and HH not in self.channels

    def channels_in(self, membrane: Membrane) -> list[tuple[str, Channel]]:
        return [(name, self.channels[name]) for name in membrane.mechs if name in self.channels]

    def folded_together(self, rule: Rule) -> list[Membrane]:
        """Return the section that bears this rule's spines, and their parts."""
        return [self.cell(rule.spine_pop).secs[rule.spine.sec], *rule.spine.parts.values()]

    def can_fold(self, rule: Rule) -> bool:
        """Whether the fast form folds its spines. Calcium, a mod file or hh keeps them real.

        So do receptors that are graded or the user's own, as a folded spine has the published ones.
        """
        receptors = self.synapse(rule, "excitatory")
        if isinstance(receptors, OwnHalf) or receptors.release:
            return False
        return rule.spine.fold and not any(
            part.calcium or any(n in self.mod_files or self.uses_stock_hh(n) for n in part.mechs)
            for part in self.folded_together(rule)
        )

    def membranes(self) -> Iterator[tuple[KeyPath, Membrane, Cell]]:
        """Every section and spine part, with its place and the cell that it belongs to."""
        for label, cell in self.cellParams.items():
            for name, section in cell.secs.items():
                yield ("cellParams", label, "secs", name), section, cell
        for label, rule in self.rules.items():
            for name, part in rule.spine.parts.items():
                yield ("connParams", label, "spine", name), part, self.cell(rule.spine_pop)

    def model_hash(self) -> str:
        """A digest of what decides the outcome, but for the seed, the form and its usual step."""
        content = json.loads(self.as_declared().as_json(INCIDENTAL))
        for channel in content.get("channels", {}).values():
            channel.pop("description", None)
        for mod in content.get("mod_files", {}).values():
            for key in ("in_rest", "summed_branches"):
                mod.pop(key, None)  # so that a stored run keeps the hash that it had
            mod.pop("neuroml", None)
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]
