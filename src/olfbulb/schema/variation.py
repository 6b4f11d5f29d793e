"""A population's `vary`: the values that differ from cell to cell, and by how much."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter

from olfbulb.errors import same_name
from olfbulb.schema.cells import LEAK
from olfbulb.schema.fields import Block, Mistake, NotNegative

OF_CABLE = ("cm", "Ra")  # the keys that name no mechanism
LEAK_REVERSAL = f"{LEAK}.e"  # this one is shifted, and all others are scaled


class Spread(Block):
    cv: Annotated[NotNegative, Field(le=1)] | None = None  # of a lognormal factor with mean 1
    sd: Annotated[NotNegative, Field(le=15)] | None = None  # of a normal shift, in mV


_AS_WRITTEN = TypeAdapter(dict[str, dict[str, Any] | None])


def _by_mechanism(given: Any) -> Any:
    """Return the block without what is null. `cm` and `Ra` hold a spread, a mechanism several."""
    entries: dict[str, Any] = {}
    for name, block in _AS_WRITTEN.validate_python({} if given is None else given).items():
        if not (own := {key: value for key, value in (block or {}).items() if value is not None}):
            continue
        if cable := same_name(name, OF_CABLE):
            entries |= TypeAdapter(dict[str, Spread]).validate_python({cable: own})
        elif any(same_name(key, Spread.model_fields) for key in own):
            raise Mistake("should be cm, Ra, or a mechanism with its key, such as pas.g", name)
        else:
            entries |= TypeAdapter(dict[str, dict[str, Spread]]).validate_python({name: own})
    return entries or None


# Nested, as `--set` reaches it. `config.overlays` nests a key that is written as pas.g.
Vary = Annotated[dict[str, Spread | dict[str, Spread]] | None, BeforeValidator(_by_mechanism)]
