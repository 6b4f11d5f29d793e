"""Taking a reading from a model."""

from typing import Any

from olfbulb.checks.encoding import decoded, encoded
from olfbulb.checks.measures import MEASURES, Measured
from olfbulb.checks.readings import Reading, Subject
from olfbulb.checks.shuffles import shuffled
from olfbulb.results import StoredRun

_SIZE = ("mitral_cells", "granule_cells", "duration_ms", "form", "dt", "secondorder", "synthetic")


def prepare(model: Any, subject: Subject) -> Any:
    """What a measure takes: the subject's `Results`, its `Layout`, or the model with its values."""
    own = model.changed(subject.settings) if subject.settings else model
    if subject.run is None:
        return own
    if not subject.is_simulated:
        return own.wire(subject.run)
    ((results,),) = own.simulate([subject.run])
    return results


def take(reading: Reading, prepared: Any) -> Measured:
    """Rounded as the record has it, so that a fresh verdict and a recorded one are the same."""
    if reading.shuffle:
        prepared = shuffled(prepared, reading.shuffle)
    return decoded(encoded(MEASURES[reading.measure].function(prepared, **reading.arguments)))


def size(results: StoredRun) -> dict[str, Any]:
    """What a report says about a run."""
    return {key: results.summary.get(key) for key in _SIZE}
