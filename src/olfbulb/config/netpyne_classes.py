"""What keeps our own pair from NetPyNE's `sim`. Call `netpyne_specs` before importing this."""

from typing import Any

from netpyne import specs

from olfbulb.errors import InputError


class OwnSimConfig(specs.SimConfig):  # type: ignore[misc]
    """The `SimConfig` of a pair that only olfbulb can simulate."""

    def __getattr__(self, name: str) -> Any:
        # Before it builds anything, NetPyNE asks for this to see if its arguments are swapped.
        if name == "popParams":
            raise InputError(
                "NetPyNE cannot create this pair, whose wiring rules and channels are olfbulb's. "
                'Give it to olfbulb.run, or use olfbulb.net_params(..., form="portable")'
            )
        raise AttributeError(f"'SimConfig' object has no attribute {name!r}")
