"""Growing a cell from a recipe, by the method of Migliore et al. 2014."""

import math

import numpy as np

from olfbulb.anatomy import draws
from olfbulb.anatomy.layers import home_of, surface
from olfbulb.anatomy.space import Vector
from olfbulb.anatomy.tree import FROM_SOMA, Branch, Tree
from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.randomness import stream
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.cells import APICAL, LATERAL, TUFT
from olfbulb.schema.recipe import Apical, Recipe

MAX_POINTS = 100_000  # to a cell
_THINNEST_UM = 0.001  # a taper towards 0 must not get there
_MARGIN_UM = 0.5  # how far inside a surface a step is aimed, when it would have crossed it


def grow(recipe: Recipe, bulb: Bulb | None, seed: int, index: int) -> Tree:
    """Return the shape of cell number `index`. No other cell has a part in it."""
    return _Growth(recipe, bulb, seed, index).tree()


class _Layer:
    """The external plexiform layer, as it guides a lateral dendrite."""

    def __init__(self, bulb: Bulb, recipe: Recipe) -> None:
        axes = bulb.semi_axes_um
        self._top, self._floor = surface(bulb, axes.plexiform_top), surface(bulb, axes.mitral_outer)
        self._lowest = surface(bulb, axes.mitral_inner)
        self._step, self._inward = recipe.step_um, recipe.inward_um

    def bend(self, point: Vector, heading: Vector) -> Vector:
        """The authors' correction: a rising step is turned inward, the more the higher it is."""
        end = point.moved(heading, self._step)
        height = self._top.level(end)
        if height <= self._top.level(point) or self._floor.level(end) <= 1:
            return heading
        if height > 1:
            return (self._top.nearest(end) - point).unit()
        return (end.moved(self._top.normal(end), -self._inward * height) - point).unit()

    def confine(self, point: Vector, direction: Vector) -> Vector | None:
        """Another direction, if this one leads out of the layer. The authors have no such wall."""
        floor = self._floor if self._floor.level(point) >= 1 else self._lowest
        turned = None
        for _ in range(50):
            end = point.moved(turned or direction, self._step)
            if self._top.level(end) > 1:
                aim = self._top.nearest(end) - self._top.normal(end) * _MARGIN_UM
            elif floor.level(end) < 1:
                aim = floor.nearest(end) + floor.normal(end) * _MARGIN_UM
            else:
                break
            turned = (aim - point).unit()
        return turned


class _Growth:
    def __init__(self, recipe: Recipe, bulb: Bulb | None, seed: int, index: int) -> None:
        self._recipe, self._bulb, self._random = recipe, bulb, stream(seed, "growth", index)
        self._diameter_random = stream(seed, "diameters", index)  # so that noise moves no point
        self._home = home_of(bulb, index, recipe.soma, self._random)
        self._layer = _Layer(bulb, recipe) if bulb else None
        self._branches: list[Branch] = []
        self._points = 0

    def tree(self) -> Tree:
        recipe, random, home = self._recipe, self._random, self._home
        soma = recipe.soma.cylinders_um[random.integers(len(recipe.soma.cylinders_um))]
        stems = recipe.stems
        count = int(min(stems.fewest + random.exponential(stems.extra), stems.most))
        first = math.radians(random.uniform(*stems.azimuth_deg))
        lean = math.radians(stems.from_normal_deg)
        for stem in range(count):
            self._laterals(home.normal.tilted(lean, first + 2 * math.pi * stem / count))
        if recipe.apical and self._bulb and home.glomerulus:
            self._apical(recipe.apical, home.glomerulus, self._bulb.glomeruli.radius_um)
        return Tree(np.array([*home.soma], dtype=float), soma, tuple(self._branches))

    def _add(
        self, region: str, parent: int, points: list[Vector], diameters: Floats | float
    ) -> int:
        table = np.empty((len(points), 4))
        table[:, :3], table[:, 3] = [(p.x, p.y, p.z) for p in points], diameters
        self._branches.append(Branch(region, parent, table))
        return len(self._branches) - 1

    def _steps(self, length_um: float) -> int:
        steps = max(1, int(length_um / self._recipe.step_um + 1e-9))
        self._points += steps
        if self._points > MAX_POINTS:
            raise InputError(
                f"recipe: a cell grew past the limit of {MAX_POINTS:,} points; "
                "lower fork_probability or the lengths, or raise step_um"
            )
        return steps

    def _noise(self, steps: int) -> list[tuple[float, float]]:
        theta = draws.laplace(self._recipe.wander_theta_rad, self._random, steps)
        phi = draws.laplace(self._recipe.wander_phi_rad, self._random, steps)
        return list(zip(theta.tolist(), phi.tolist(), strict=True))

    def _wander(self, heading: Vector, theta: float, phi: float) -> Vector:
        side = heading.sideways(self._home.normal)
        return heading.swung(side, phi).swung(heading.cross(side), theta)

    def _laterals(self, heading: Vector) -> None:
        """Grow one stem, and all that branches from it."""
        recipe, random = self._recipe, self._random
        buds = [(FROM_SOMA, self._home.soma, heading, 0, 0.0)]
        while buds:
            parent, start, heading, order, path = buds.pop()
            chances = recipe.fork_probability
            forks = order < len(chances) and random.random() < chances[order]
            if forks:
                length = draws.exponential(
                    recipe.branch_um[min(order, len(recipe.branch_um) - 1)], random
                )
            else:
                length = draws.normal(recipe.path_um, random) - path
            points, heading = self._extend(start, heading, self._steps(length))
            paths = path + recipe.step_um * np.arange(len(points))
            branch = self._add(LATERAL, parent, points, self._diameters(paths))
            for side in (-1, 1) if forks else ():
                angle = side * draws.exponential(recipe.fork_angle_rad, random)
                turned = heading.turned(self._home.normal, angle)
                buds.append((branch, points[-1], turned, order + 1, float(paths[-1])))

    def _diameters(self, paths_um: Floats) -> Floats:
        means, noise = self._recipe.diameter.at(paths_um), self._recipe.diameter.noise
        if noise is None:
            return np.maximum(means, _THINNEST_UM)
        return draws.normals(means, noise.sd.at(paths_um), noise.within_um, self._diameter_random)

    def _extend(self, start: Vector, heading: Vector, steps: int) -> tuple[list[Vector], Vector]:
        step, drift, layer = self._recipe.step_um, Vector(*self._recipe.drift_um), self._layer
        points, drifts = [start], any(drift)
        for theta, phi in self._noise(steps):
            if drifts:
                heading = (heading * step + drift).unit()
            if layer:
                heading = layer.bend(points[-1], heading)
            direction = self._wander(heading, theta, phi)
            if layer and (turned := layer.confine(points[-1], direction)):
                heading = direction = turned
            points.append(points[-1].moved(direction, step))
        return points, heading

    def _apical(self, apical: Apical, glomerulus: Vector, radius: float) -> None:
        random, step, points = self._random, self._recipe.step_um, [self._home.soma]
        while abs(way := glomerulus - points[-1]) > radius + 1.5 * step:
            self._steps(step)
            points.append(points[-1] + self._wander(way.unit(), *self._noise(1)[0]) * step)
        inward = way.unit()
        points.append(entry := glomerulus - inward * radius)
        trunk = self._add(APICAL, FROM_SOMA, points, apical.diam_um)
        count = int(random.integers(apical.tuft_branches[0], apical.tuft_branches[1] + 1))
        for branch in range(count):
            fewest, most = (int(length / step + 1e-9) for length in apical.tuft_um)
            steps = self._steps(step * int(random.integers(fewest, most + 1)))
            # A straight line at this angle, or a smaller one, is a chord that stays inside.
            lean = math.acos(random.uniform(min(1, steps * step / (2 * radius)), 1))
            direction = inward.tilted(lean, 2 * math.pi * (branch + random.random()) / count)
            twig = [entry.moved(direction, step * k) for k in range(steps + 1)]
            self._add(TUFT, trunk, twig, apical.tuft_diam_um)
