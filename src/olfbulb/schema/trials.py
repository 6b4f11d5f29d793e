"""Trials: odors that are presented again and again, in shuffled order."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from olfbulb.randomness import stream
from olfbulb.schema.fields import Block, Count, Mistake, Whole, as_list
from olfbulb.schema.odors import NO_ODOR
from olfbulb.schema.protocol import Period

MAX_TRIALS = 5000


class Trial(NamedTuple):
    odor: str
    repeat: int
    start_ms: int  # of the odor, and so after the rest
    end_ms: int


class Trials(Block):
    """Each repeat has every odor once, in an order of its own."""

    odors: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)]
    repeats: Annotated[Whole, Field(ge=1)]
    duration: Annotated[Whole, Field(ge=1)]
    rest_ms: Count = 0  # of clean air before each
    plasticity: bool | None = None  # in place of the experiment's

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        if self.count > MAX_TRIALS:
            raise Mistake(f"makes {self.count:,} trials; the limit is {MAX_TRIALS:,}", "repeats")
        return self

    @property
    def count(self) -> int:
        return len(self.odors) * self.repeats

    @property
    def total_ms(self) -> int:
        return self.count * (self.rest_ms + self.duration)

    def schedule(self, seed: int, start_ms: int) -> Iterator[Trial]:
        for number, odor in enumerate(_order(seed, len(self.odors), self.repeats)):
            end_ms = start_ms + (number + 1) * (self.rest_ms + self.duration)
            yield Trial(self.odors[odor], number // len(self.odors), end_ms - self.duration, end_ms)

    def periods(self, seed: int, start_ms: int, whole: Period) -> Iterator[Period]:
        """Yield the rests and trials that begin within the `whole` run, which fills in the rest."""
        if self.plasticity is not None:
            whole = whole._replace(plasticity=self.plasticity)
        for odor, _, onset, offset in self.schedule(seed, start_ms):
            for name, start, end in ((NO_ODOR, onset - self.rest_ms, onset), (odor, onset, offset)):
                if start < (end := min(end, whole.end_ms)):
                    yield whole._replace(start_ms=start, end_ms=end, odor=name)


@lru_cache(maxsize=16)  # a run asks for its timeline at every stop
def _order(seed: int, odors: int, repeats: int) -> list[int]:
    """Return each trial's odor by number. More repeats begin with the same trials."""
    draws = stream(seed, "order of trials").random((repeats, odors))
    return list(draws.argsort(axis=1).ravel().tolist())
