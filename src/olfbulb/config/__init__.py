"""From YAML, `--set` or a `NetParams` to a checked `Spec`."""

from olfbulb.config.resolve import as_yaml, resolve

__all__ = ["as_yaml", "resolve"]
