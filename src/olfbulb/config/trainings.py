"""How each learned network that ships is made, as learned/training.yaml states it."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ConfigDict

from olfbulb.readers import catalog


class Training(BaseModel):
    """A chain of runs, or legs. Each starts with the last one's weights, and has the next seed."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    name: str  # the experiment, a colon, and what it learns
    protocol: str | None = None  # the experiment that a leg runs, if it is another one
    set: dict[str, Any] = {}
    data: list[str] = []  # the published tables that it needs
    seed: int = 1
    leg_ms: int | None = None  # or else the experiment's duration
    legs: int = 1
    odors: list[int | str] = []  # a leg for each, in place of `legs`
    settled_under: float | None = None  # it ends once a leg moves the mean inhibition by less

    @property
    def experiment(self) -> str:
        return self.name.partition(":")[0]

    @property
    def path(self) -> Path:
        return catalog.learned_path(self.name)

    @property
    def most_legs(self) -> int:
        return len(self.odors) or self.legs

    def settings(self, leg: int) -> dict[str, Any]:
        """Return what that leg, counted from 0, sets in the experiment."""
        own = {"odor": self.odors[leg]} if self.odors else {}
        own |= {"duration": self.leg_ms} if self.leg_ms else {}
        return self.set | own | {"seed": self.seed + leg}

    def has_settled(self, history: list[dict[str, Any]]) -> bool:
        if self.settled_under is None or len(history) < 2:
            return False
        before, after = (stage["mean_weights"]["inhibitory"] for stage in history[-2:])
        return bool(abs(after - before) < self.settled_under * before)

    def is_done(self, history: list[dict[str, Any]]) -> bool:
        return len(history) >= self.most_legs or self.has_settled(history)


@cache
def trainings() -> dict[str, Training]:
    stated = yaml.safe_load((catalog.learned_folder() / "training.yaml").read_text("utf-8"))
    return {name: Training(name=name, **given) for name, given in stated.items()}
