"""Starting from a table of weights: which synapses its rows mean, and their states."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from olfbulb.arrays import Ints
from olfbulb.circuit.layout import Layout, lay_out
from olfbulb.circuit.learned import Stage, digest_of
from olfbulb.circuit.states import States
from olfbulb.errors import InputError
from olfbulb.readers.synapse_table import KEYS
from olfbulb.schema import Spec
from olfbulb.schema.network import HALVES
from olfbulb.schema.synapses import state_at

_SAME_PLACE_UM = 0.051  # so that a table may be rounded to one decimal
_NO_WEIGHT = 1e-30  # a half that does not exist is exported with less


@dataclass(frozen=True)
class LearnedInTable:
    """Weights from a table, on the experiment's own wiring. Unlisted synapses start naive."""

    source: str
    table: pd.DataFrame  # by line
    experiment: None = None

    @property
    def digest(self) -> str:
        columns = self.table.sort_index(axis=1).fillna(-1)
        names = list(" ".join(columns).encode())
        return digest_of(names, np.ascontiguousarray(columns).view(np.int64).ravel())

    @property
    def history(self) -> list[Stage]:
        return [{"from": f"a table of {len(self.table):,} rows"}]

    def layout_for(self, experiment: Spec) -> Layout:
        return lay_out(experiment)

    def states_for(
        self, experiment: Spec, layout: Layout, naive: dict[str, States]
    ) -> dict[str, Ints]:
        meant = self._matches(layout)
        states = {half: naive[half].initial.copy() for half in HALVES}
        for half in (half for half in HALVES if f"{half}_weight" in self.table):
            given = meant.assign(
                weight=self.table[f"{half}_weight"][meant.line].to_numpy()
            ).dropna()
            self._check_agree(given, half)
            for index, rule in enumerate(experiment.rules.values()):
                own = given[layout.synapses.rule[given.number] == index]
                rows, learning = own.number.to_numpy(), experiment.synapse(rule, half).learning
                lowest, highest = naive[half].lowest[rows], naive[half].highest[rows]
                absent = own[(highest == state_at(0, learning)) & (own.weight > _NO_WEIGHT)]
                if len(absent):
                    raise InputError(
                        f"{self.source}, line {absent.line.min()}: that synapse has no {half} "
                        "half, as it lies outside within_um; its weight can only be 0"
                    )
                nearest = state_at(own.weight.to_numpy(), learning)
                states[half][rows] = np.clip(nearest, lowest, highest)
        return states

    def _matches(self, layout: Layout) -> pd.DataFrame:
        """Return each `line` with the `number` of each synapse that has all of its keys."""
        synapses, rows = layout.synapses, self.table.reset_index(names="line")
        number = np.arange(len(synapses))
        cells = {
            "synapse": number,
            "mitral": synapses.dendrite_cell,
            "granule": synapses.spine_cell,
        }
        every = pd.DataFrame(cells, dtype=float).assign(number=number, um=synapses.distance_um)
        found = rows.merge(every, on=[key for key in cells if key in rows])
        if "distance_um" in rows:
            found = found[(found.distance_um - found.um).abs() <= _SAME_PLACE_UM]
        if len(strays := rows[~rows.line.isin(found.line)]):
            first = strays.iloc[0]
            keys = ", ".join(f"{key} {first[key]:.10g}" for key in KEYS if key in rows)
            message = f"{self.source}, line {first.line:.0f}: no synapse has {keys}"
            if len(strays) > 1:
                message += (
                    f"; {len(strays):,} of the {len(rows):,} rows match none. This network is "
                    f"wired with the seed {layout.seed}: if the table's had another, give that "
                    "as wiring_seed"
                )
            raise InputError(message)
        return found[["line", "number"]]

    def _check_agree(self, given: pd.DataFrame, half: str) -> None:
        distinct = given.drop_duplicates(["number", "weight"])
        if len(again := distinct[distinct.number.duplicated()]):
            lines = distinct.line[distinct.number == again.number.iloc[0]].tolist()
            advice = "" if "synapse" in self.table else "; the column synapse tells them apart"
            raise InputError(
                f"{self.source}, line {lines[1]}: gives another {half} weight than line "
                f"{lines[0]} to the same synapse{advice}"
            )
