"""What came of a run, as the keys of its summary."""

from typing import Any

from olfbulb.analysis.phases import phase_outcomes
from olfbulb.analysis.summary import cluster_on_driven, mean_weights, outcome
from olfbulb.analysis.trials import trial_outcomes
from olfbulb.arrays import as_number
from olfbulb.config.no_effect import without_effect
from olfbulb.measures.asked import own_measures
from olfbulb.migrations import runs
from olfbulb.results import StoredRun


class Findings:
    """Works them out from the tables of a run whose summary has its facts."""

    def __init__(self, results: StoredRun) -> None:
        self._results = results

    def outcome(self) -> dict[str, Any]:
        """Return the rates, weights, phases, cluster and measures."""
        results, experiment = self._results, self._results.spec
        found = outcome(results, experiment.last_odor, experiment.circumference_um)
        if experiment.phases:
            found["phases"] = phase_outcomes(results)
        if experiment.trials:
            found |= trial_outcomes(results)
        learns_on_line = experiment.plasticity and experiment.circumference_um is None
        if experiment.in_bulb or learns_on_line:
            found["cluster"] = cluster_on_driven(results, experiment)
        results.summary = results.summary | found  # measures read it
        if asked := own_measures(experiment):
            found["measures"] = {each.label: as_number(each.take(results).value) for each in asked}
        return found

    def starting_weights(self) -> dict[str, Any]:
        return {"initial_mean_weights": mean_weights(self._results, 0)}

    def without_effect(self) -> dict[str, Any]:
        return {"no_effect": without_effect(self._results.spec)}


class SummedUpRun(StoredRun):
    """A finished run whose findings are today's, whichever release stored it."""

    def _read_summary(self) -> dict[str, Any]:
        self.check_same_run()
        stored = StoredRun(self.folder)
        return runs.with_findings(stored.summary, Findings(stored))
