"""NetPyNE's cell rules: entries of `cellParams` that choose their populations by `conds`."""

import copy
from typing import Any

from olfbulb.config.likeness import change
from olfbulb.config.unchecked import block_in, take_out, value_in
from olfbulb.errors import same_name
from olfbulb.schema.fields import Mistake, as_list, pick
from olfbulb.schema.netpyne_only import Pattern, refusal
from olfbulb.schema.rule_expressions import PLACES

_TAGS = ("pop", "cellType", "cellModel")


def apply_cell_rules(data: dict[str, Any]) -> None:
    """Give each population one entry, which has all the rules that it meets, the last on top."""
    cells = block_in(data, "cellParams")
    rules = {label: cell for label, cell in cells.items() if isinstance(cell, dict)}
    conds = {label: _taken_conditions(label, cell) for label, cell in rules.items()}
    if not any(conds.values()):
        return
    for label in filter(conds.get, rules):
        del cells[label]
    for name, population in block_in(data, "popParams").items():
        tags = {"pop": name} | {key: value_in(population, key) for key in _TAGS[1:]}
        met = [label for label in rules if _meets(tags, conds[label] or {"cellType": label})]
        if any(map(conds.get, met)) and isinstance(population, dict):
            label = met[0] if len(met) == 1 else f"{name[:30]}_cell"
            population["cellRule"], cells[label] = label, {}
            population.setdefault(same_name("cellType", population) or "cellType", label)
            for each in met:
                change(cells[label], copy.deepcopy(rules[each]))


def _taken_conditions(label: str, cell: dict[str, Any]) -> dict[str, Any]:
    conds, path = take_out(cell, "conds") or {}, ("cellParams", label, "conds")
    if not isinstance(conds, dict):
        raise Mistake("should be a block of keys and values", *path)
    if conds.keys() & PLACES:
        raise Mistake(refusal(Pattern.CELL_RULE), *path)
    return {pick("key", key, _TAGS, *path, key): value for key, value in conds.items()}


def _meets(tags: dict[str, Any], conds: dict[str, Any]) -> bool:
    return all(same_name(str(tags[key]), map(str, as_list(conds[key]))) for key in conds)
