"""How a cell grows. morphologies/mitral.yaml explains each key."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from olfbulb import versions
from olfbulb.arrays import Floats
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.fields import (
    Block,
    CountRange,
    Format,
    Fraction,
    Mistake,
    NotNegative,
    NotNegativeRange,
    Number,
    Point,
    Positive,
    PositiveRange,
    Range,
    Whole,
)

MAX_BRANCHES_AT_ONCE = 100  # stems, or branches of a tuft
_Stems = Annotated[Whole, Field(ge=1, le=MAX_BRANCHES_AT_ONCE)]


class Exponential(Block):
    mean: Positive
    within: NotNegativeRange


class Normal(Block):
    mean: Number
    sd: NotNegative
    within: NotNegativeRange

    @model_validator(mode="after")
    def _around_the_mean(self) -> Self:
        if not self.within[0] <= self.mean <= self.within[1]:
            raise Mistake("lies outside 'within', [{:g}, {:g}]".format(*self.within), "mean")
        return self


class Laplace(Block):
    scale: NotNegative
    within: Range = (-math.pi, math.pi)

    @model_validator(mode="after")
    def _around_zero(self) -> Self:
        if not self.within[0] <= 0 <= self.within[1]:
            raise Mistake("should include 0", "within")
        return self


class Soma(Block):
    cylinders_um: Annotated[list[tuple[Positive, Positive]], Field(min_length=1)]
    offset_um: NotNegativeRange = (0, 0)
    under_top_um: NotNegativeRange | None = None  # of the plexiform layer; else in the mitral layer


class Apical(Block):
    diam_um: Positive
    tuft_branches: CountRange
    tuft_um: PositiveRange
    tuft_diam_um: Positive

    @model_validator(mode="after")
    def _has_a_tuft(self) -> Self:
        if self.tuft_branches[0] < 1 or self.tuft_branches[1] > MAX_BRANCHES_AT_ONCE:
            raise Mistake(f"should lie between 1 and {MAX_BRANCHES_AT_ONCE}", "tuft_branches")
        return self


class Stems(Block):
    fewest: _Stems
    extra: NotNegative = 0
    most: _Stems
    from_normal_deg: Annotated[Number, Field(ge=0, le=180)]
    azimuth_deg: Range = (0, 360)  # of the first

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.most < self.fewest:
            raise Mistake(f"should be 'fewest' ({self.fewest}) at least", "most")
        return self


class Taper(Block):
    """A width that is least_um + extra_um * exp(-decay_per_um * path)."""

    least_um: NotNegative
    extra_um: NotNegative = 0
    decay_per_um: NotNegative = 0

    @model_validator(mode="after")
    def _has_a_width(self) -> Self:
        if not self.least_um and not self.extra_um:
            raise Mistake("should be above 0, unless 'extra_um' is", "least_um")
        return self

    def at(self, paths_um: Floats) -> Floats:
        return self.least_um + self.extra_um * np.exp(-self.decay_per_um * paths_um)


class DiameterNoise(Block):
    sd: Taper
    within_um: PositiveRange


class Diameter(Taper):
    noise: DiameterNoise | None = None


class Recipe(Block):
    step_um: Annotated[Number, Field(ge=0.1, le=100)]
    soma: Soma
    apical: Apical | None = None
    stems: Stems
    fork_probability: list[Fraction]
    branch_um: Annotated[list[Exponential], Field(min_length=1)]
    path_um: Normal
    fork_angle_rad: Exponential
    wander_theta_rad: Laplace
    wander_phi_rad: Laplace
    diameter: Diameter
    inward_um: NotNegative = 0
    drift_um: Point = (0, 0, 0)


def _check_depth(soma: Soma, bulb: Bulb | None, *path: str) -> None:
    if soma.under_top_um is None:
        return
    if bulb is None:
        raise Mistake("is a depth in the plexiform layer, and so needs 'bulb'", *path)
    axes = bulb.semi_axes_um
    thickness = min(a - b for a, b in zip(axes.plexiform_top, axes.mitral_outer, strict=True))
    if soma.under_top_um[1] > thickness:
        raise Mistake(f"goes below the plexiform layer, which is {thickness:g} µm thick", *path)


def check_fit(recipe: Recipe, bulb: Bulb | None, *path: str) -> None:
    _check_depth(recipe.soma, bulb, *path, "recipe", "soma", "under_top_um")
    if recipe.apical is None:
        return
    if bulb is None:
        raise Mistake("grows towards a glomerulus, and so needs 'bulb'", *path, "recipe", "apical")
    if max(recipe.apical.tuft_um[1], recipe.step_um) > (width := 2 * bulb.glomeruli.radius_um):
        raise Mistake(
            f"this and 'step_um' have to fit into a glomerulus, which is {width:g} µm wide",
            *(*path, "recipe", "apical", "tuft_um"),
        )


class RecipeFile(Block):
    """What `olfbulb grow` reads. An experiment can extend such a file."""

    format: Format = versions.EXPERIMENT
    name: str = "recipe"
    description: str | None = None
    bulb: Bulb | None = None
    recipe: Recipe

    @model_validator(mode="after")
    def _fits(self) -> Self:
        check_fit(self.recipe, self.bulb)
        return self
