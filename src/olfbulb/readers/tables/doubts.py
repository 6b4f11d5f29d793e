"""Warnings about responses that can be read, but are probably not what the user meant."""

import unicodedata
import warnings

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.readers.tables.grid import Grid
from olfbulb.readers.tables.labels import PREPARATION, listed

HOW_TO_NEGATE = "turn the sign with --negate (odor_table.negate: true)"


def warn_of_sign(place: str, responses: Floats, negated: bool) -> None:
    """In intrinsic imaging a response darkens the image, and what is above 0 is noise."""
    sizes = np.nan_to_num(responses) / (np.nanmax(np.abs(responses)) or 1)
    if np.sum(sizes[sizes < 0] ** 2) <= np.sum(sizes[sizes > 0] ** 2):
        return
    advice = f"If a response is a fall, as in intrinsic imaging, {HOW_TO_NEGATE}"
    if negated:
        advice = "Its sign was turned; perhaps it should not be"
    doubt = "its negative responses outweigh the positive ones, and count as 0 in a run"
    warnings.warn(f"{place}: {doubt}. {advice}.", stacklevel=2)


def warn_of_labels(place: str, line: str, cells: list[str]) -> None:
    """`line` is "row" or "column": the first, whose numbers may name odors or glomeruli."""
    warnings.warn(
        f"{place}: the first {line} ({listed(cells, 3)}) is read as responses; "
        f"if it holds labels, say --labels {line} or --labels both",
        stacklevel=2,
    )


def warn_of_outsiders(place: str, lines: Floats, names: list[str]) -> None:
    """Numbers of another kind, under a heading that we do not know, would set the scale."""
    if len(lines) < 2 or not lines.size:
        return
    sizes = np.abs(lines)
    greatest, least = np.fmax.reduce(sizes, axis=1), np.fmin.reduce(sizes, axis=1)
    whole = np.all(np.nan_to_num(sizes) % 1 == 0, axis=1)
    constant = (greatest == least) & (np.isfinite(sizes).sum(axis=1) > 2)
    runner_up = np.sort(np.nan_to_num(greatest))[-2]
    outside = (least > 10 * runner_up) & (runner_up > 0)
    if (measured := ~whole & ~constant).any():
        usual = greatest[measured].max()
        outside |= (constant & (least > usual)) | (whole & (greatest > 10 * usual))
        outside |= whole & (least > usual) & (lines.shape[1] > 4)
    if found := [name for name, out in zip(names, outside, strict=True) if out]:
        warnings.warn(
            f"{place}: the numbers of {listed(found, 5)} are unlike the others, and set the scale; "
            f"if they are no responses, say --leave-out '{found[0][:80]}'",
            stacklevel=2,
        )


def warn_of_twins(place: str, names: list[str]) -> None:
    """In long form, a slip in one row's label makes another odor or glomerulus."""
    seen: dict[str, str] = {}
    for name in names:
        bare = "".join(unicodedata.normalize("NFKC", name).casefold().split()).strip(".,;:")
        if (first := seen.setdefault(bare, name)) != name:
            doubt = f"'{first[:80]}' and '{name[:80]}' are kept apart, though spelled much alike"
            warnings.warn(f"{place}: {doubt}", stacklevel=2)
            return


def warn_of_pooling(grid: Grid) -> None:
    """Glomeruli of several animals, or odors given to different ones, make no single bulb."""
    for facts, lines in ((grid.row_facts, grid.rows), (grid.column_facts, grid.columns)):
        for heading in filter(PREPARATION.fullmatch, facts):
            values = list(dict.fromkeys(filter(None, map(facts[heading].get, lines))))
            if len(values) > 1:
                warnings.warn(
                    f"{grid.place}: '{heading}' has the values {listed(values, 8)}, which are read "
                    f"as one bulb; choose one with --where '{heading}={values[0]}'",
                    stacklevel=2,
                )
