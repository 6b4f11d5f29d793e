"""The bulb's layers and glomeruli."""

import math
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from olfbulb.schema.fields import Block, Mistake, Point, Positive, Whole

MAX_MITRAL_CELLS = 100_000
_Axis = Annotated[Positive, Field(le=100_000)]
Axes = tuple[_Axis, _Axis, _Axis]


class Surfaces(Block):
    """The semi-axes of the bulb's surfaces, from the outside in."""

    glomeruli: Axes
    plexiform_top: Axes
    mitral_outer: Axes
    mitral_inner: Axes
    granule_bottom: Axes

    @model_validator(mode="after")
    def _nested(self) -> Self:
        for (outer, larger), (inner, smaller) in pairwise(self):
            if any(a <= b for a, b in zip(larger, smaller, strict=True)):
                raise Mistake(f"should be smaller than '{outer}' on every axis", inner)
        return self


class Glomeruli(Block):
    radius_um: Positive
    mitral_cells: Annotated[Whole, Field(ge=1)]
    count: Annotated[Whole, Field(ge=1)]
    area_mm2: Positive | None = None  # of the dorsal side; without it, they lie all around
    positions_um: Annotated[list[Point], Field(min_length=1)] | None = None

    @property
    def size(self) -> int:
        return len(self.positions_um) if self.positions_um else self.count


class Bulb(Block):
    centre_um: Point
    semi_axes_um: Surfaces
    glomeruli: Glomeruli

    @model_validator(mode="after")
    def _glomeruli_fit(self) -> Self:
        glomeruli, axes = self.glomeruli, self.semi_axes_um
        if (cells := glomeruli.size * glomeruli.mitral_cells) > MAX_MITRAL_CELLS:
            raise Mistake(
                f"would have {cells:,} mitral cells; the limit is {MAX_MITRAL_CELLS:,}", "glomeruli"
            )
        dorsal_mm2 = math.pi * axes.glomeruli[0] * axes.glomeruli[1] / 1e6
        if not glomeruli.positions_um and (glomeruli.area_mm2 or 0) > dorsal_mm2:
            raise Mistake(f"the dorsal side has only {dorsal_mm2:.2f} mm²", "glomeruli", "area_mm2")
        for index, position in enumerate(glomeruli.positions_um or []):
            beyond_top = self._scale(position, axes.plexiform_top)
            if beyond_top <= 1 or self._scale(position, axes.glomeruli) > 1.5:
                raise Mistake(
                    "should lie near the surface 'glomeruli', and above 'plexiform_top'",
                    *("glomeruli", "positions_um", index),
                )
        return self

    def _scale(self, point: Point, axes: Axes) -> float:
        return math.hypot(
            *((p - c) / a for p, c, a in zip(point, self.centre_um, axes, strict=True))
        )
