"""Populations, projections and inputs."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

import neuroml

from olfbulb.exchange.nml.cells import Segments, population_id
from olfbulb.exchange.nml.documents import quantity
from olfbulb.exchange.nml.ids import JUNCTION, Ids
from olfbulb.exchange.nml.synapses import SynapseWriter
from olfbulb.forms.explicit import Explicit, Kind, Place

_COLOURS = ("0.84 0.37 0", "0 0.62 0.45", "0.8 0.47 0.65", "0.9 0.62 0", "0.34 0.71 0.91")

_End = tuple[str, str, int, float]  # population, the cell's path, segment, fraction along it


class NetworkWriter:
    def __init__(self, explicit: Explicit, segments: dict[str, Segments], ids: Ids) -> None:
        self._explicit, self._segments, self.ids = explicit, segments, ids
        self._experiment = explicit.experiment
        self.synapses = SynapseWriter(explicit, ids)
        self._clock = ids.new("source", explicit.clock)
        self._phantom_ids = {
            n: ids.new("source", explicit.phantom_population(n)) for n in explicit.phantoms
        }
        self._phantoms: dict[str, int] = {}  # how many of each population are taken

    def path(self, cell: int) -> str:
        kind, index = self._explicit.homes[cell]
        name = population_id(kind, self.ids)
        return f"{name}/{index}/{name}_cell"

    def end(self, place: Place) -> _End:
        name = population_id(self._explicit.homes[place.cell][0], self.ids)
        segment, fraction = self._segments[name].at(self._explicit.name_of(place.sec), place.loc)
        return name, f"../{self.path(place.cell)}", segment, fraction

    def sources(self) -> dict[str, Any]:
        """The components that are not cells."""
        steps = {label: step for label, step, _ in self._explicit.clamps()}
        junction = neuroml.GapJunction(id=JUNCTION, conductance="1 nS")  # times each weight
        return {
            "gap_junctions": [junction] if len(self._explicit.circuit.junctions) else [],
            "spike_arrays": [
                neuroml.SpikeArray(id=f"{self._clock}_source", spikes=[neuroml.Spike(0, "0 ms")])
            ],
            "spike_generator_poissons": [
                neuroml.SpikeGeneratorPoisson(
                    id=f"{self._phantom_ids[rule]}_source", average_rate=quantity(rate, "Hz")
                )
                for rule, (_, rate) in self._explicit.phantoms.items()
            ],
            "pulse_generators": [
                neuroml.PulseGenerator(
                    id=self._step_id(label),
                    delay=quantity(float(step.start_ms or 0), "ms"),
                    duration=quantity(float(step.dur or 0), "ms"),
                    amplitude=quantity(float(step.amp), "nA"),
                )
                for label, step in steps.items()
            ],
        }

    def populations(self) -> Iterator[Any]:
        positions = self._explicit.circuit.cells.positions_um
        for kind in self._explicit.kinds:
            places = positions[kind.cells].round(6).tolist()
            numbers = {"olfbulb_cells": " ".join(map(str, kind.cells))}
            colour = {"color": self._colour(kind.population)}
            yield _population(population_id(kind, self.ids), "cell", places, numbers | colour)
        if any(len(events.cell) for events in self._explicit.circuit.events.values()):
            yield _population(self._clock, "source", [[0, 0, 0]], {})
        for rule, (count, _) in self._explicit.phantoms.items():
            yield _population(self._phantom_ids[rule], "source", [[0, 0, 0]] * count, {})

    def _step_id(self, label: str) -> str:
        return self.ids.of("step", f"{label}_step")

    def _colour(self, population: str) -> str:
        return _COLOURS[self._experiment.populations.index(population) % len(_COLOURS)]

    def projections(self) -> Iterator[Any]:
        """Yield them by kind of cell, so that a large network is never in memory whole."""
        for kind in self._explicit.kinds:
            made: dict[tuple[str, str, str], Any] = {}
            arriving = chain(self._connections(kind), self._inputs(kind))
            for pre, post, synapse, weight, delay_ms in arriving:
                if (key := (pre[0], post[0], synapse)) not in made:
                    name = self.ids.new("projection", "{}_to_{}_{}".format(*key))
                    made[key] = neuroml.Projection(name, *key)
                connections = made[key].connection_wds
                values = *pre[1:], *post[1:], round(weight, 9), quantity(delay_ms, "ms")
                connections.append(neuroml.ConnectionWD(len(connections), None, *values))
            yield from made.values()

    def electrical_projections(self) -> list[Any]:
        """The gap junctions, by pair of populations."""
        made: dict[tuple[str, str], Any] = {}
        for junction in self._explicit.junctions():
            pre, post = self.end(junction.pre), self.end(junction.post)
            if (key := (pre[0], post[0])) not in made:
                name = self.ids.new("projection", "{}_with_{}".format(*key))
                made[key] = neuroml.ElectricalProjection(name, *key)
            connections = made[key].electrical_connection_instance_ws
            connections.append(
                neuroml.ElectricalConnectionInstanceW(
                    id=len(connections),
                    pre_cell=pre[1],
                    pre_segment=pre[2],
                    pre_fraction_along=pre[3],
                    post_cell=post[1],
                    post_segment=post[2],
                    post_fraction_along=post[3],
                    synapse=JUNCTION,
                    weight=round(junction.weight_ns, 9),
                )
            )
        return list(made.values())

    def _connections(self, kind: Kind) -> Iterator[tuple[_End, _End, str, float, float]]:
        for connection in self._explicit.connections(kind.cells):
            if connection.pre:
                pre = self.end(connection.pre)
            else:
                assert connection.learning
                name = self._phantom_ids[connection.learning.rule]
                index = self._phantoms[name] = self._phantoms.get(name, -1) + 1
                pre = name, f"../{name}/{index}/{name}_source", 0, 0.5
            synapse, weight = self.synapses.of(connection)
            yield pre, self.end(connection.post), synapse, weight, connection.delay_ms

    def _inputs(self, kind: Kind) -> Iterator[tuple[_End, _End, str, float, float]]:
        clock = self._clock, f"../{self._clock}/0/{self._clock}_source", 0, 0.5
        for label in self._experiment.stimTargetParams:
            for place, synMech, time, peak in self._explicit.events(label, kind.cells):
                yield clock, self.end(place), self.synapses.fixed(synMech), peak, time

    def input_lists(self) -> list[Any]:
        lists: dict[str, Any] = {}
        for label, _, place in self._explicit.clamps():
            population, path, segment, fraction = self.end(place)
            name = self.ids.of("projection", f"{label}_into_{population}", population)
            made = lists.setdefault(name, neuroml.InputList(name, population, self._step_id(label)))
            made.input.append(neuroml.Input(len(made.input), path, "synapses", segment, fraction))
        return list(lists.values())


def _population(name: str, of: str, places: list[list[float]], properties: dict[str, str]) -> Any:
    return neuroml.Population(
        id=name,
        component=f"{name}_{of}",
        size=len(places),
        type="populationList",
        properties=[neuroml.Property(tag, value) for tag, value in properties.items()],
        instances=[
            neuroml.Instance(i, location=neuroml.Location(*p)) for i, p in enumerate(places)
        ],
    )
