"""The spikes in dendrites and spines that triggered a run's synapses."""

from pathlib import Path

from olfbulb.arrays import Floats, Groups, Ints
from olfbulb.errors import InputError
from olfbulb.forms.recordings import MOST_SYNAPSES_FOR_EVENTS
from olfbulb.results.reader import holds, read_dataset
from olfbulb.schema.network import HALVES


class Triggers:
    def __init__(self, folder: Path) -> None:
        if not holds(folder, "events/source"):
            raise InputError(
                f"{folder}: did not record the spikes at its synapses. Run it again with --set "
                f"record_events=true, which above {MOST_SYNAPSES_FOR_EVENTS:,} synapses is needed"
            )
        self.source: Ints = read_dataset(folder, "events/source")
        self.time_ms: Floats = read_dataset(folder, "events/time_ms")
        self.of_synapse: dict[str, Ints] = {
            half: read_dataset(folder, f"events/{half}_source") for half in HALVES
        }
        self._rows = Groups(self.source)

    def times_ms(self, half: str, synapse: int) -> Floats:
        """When its presynaptic compartment fired."""
        return self.times_of(self.of_synapse[half][synapse])

    def times_of(self, source: int) -> Floats:
        """When a cell fired, or another place with that gid."""
        return self.time_ms[self._rows[source]]
