"""Vectors and ellipsoids for growth, which takes one small step at a time.

NumPy's overhead on three numbers would make it several times slower.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass(slots=True)
class Vector:
    x: float
    y: float
    z: float

    def __iter__(self) -> Iterator[float]:
        return iter((self.x, self.y, self.z))

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y, self.z - other.z)

    def __mul__(self, factor: float) -> "Vector":
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def __abs__(self) -> float:
        return math.hypot(self.x, self.y, self.z)

    def moved(self, way: "Vector", factor: float) -> "Vector":
        """Return `self + way * factor`, without making the vector in between."""
        return Vector(self.x + way.x * factor, self.y + way.y * factor, self.z + way.z * factor)

    def swung(self, towards: "Vector", angle: float) -> "Vector":
        """Return this unit vector, turned by `angle` towards one at right angles to it."""
        c, s, t = math.cos(angle), math.sin(angle), towards
        return Vector(self.x * c + t.x * s, self.y * c + t.y * s, self.z * c + t.z * s)

    def dot(self, other: "Vector") -> float:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, other: "Vector") -> "Vector":
        return Vector(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )

    def unit(self) -> "Vector":
        if not (length := math.hypot(self.x, self.y, self.z)):
            return Vector(0, 0, 1)
        factor = 1 / length
        return Vector(self.x * factor, self.y * factor, self.z * factor)

    def sideways(self, other: "Vector") -> "Vector":
        """A unit vector at right angles to both, even if they are parallel."""
        across = other.cross(self)
        if abs(across) < 1e-6:
            across = (Vector(0, 1, 0) if abs(self.y) < 0.9 else Vector(1, 0, 0)).cross(self)
        return across.unit()

    def tilted(self, angle: float, azimuth: float) -> "Vector":
        """This unit vector, leant by `angle`. If it is +z, an azimuth of 0 leans it to +x."""
        first = self.sideways(Vector(0, 1, 0))
        return self.swung(first.swung(self.cross(first), azimuth), angle)

    def turned(self, axis: "Vector", angle: float) -> "Vector":
        along = axis * axis.dot(self)
        return along + (self - along) * math.cos(angle) + axis.cross(self) * math.sin(angle)


@dataclass(slots=True)
class Ellipsoid:
    centre: Vector
    axes: Vector

    def on_sphere(self, point: Vector) -> Vector:
        """The point in the units that make this the unit sphere."""
        c, a = self.centre, self.axes
        return Vector((point.x - c.x) / a.x, (point.y - c.y) / a.y, (point.z - c.z) / a.z)

    def from_sphere(self, point: Vector) -> Vector:
        a = self.axes
        return self.centre + Vector(point.x * a.x, point.y * a.y, point.z * a.z)

    def level(self, point: Vector) -> float:
        """Return 1 on the surface, and less inside."""
        c, a = self.centre, self.axes
        x, y, z = (point.x - c.x) / a.x, (point.y - c.y) / a.y, (point.z - c.z) / a.z
        return x * x + y * y + z * z

    def _gradient(self, point: Vector) -> Vector:
        s, a = self.on_sphere(point), self.axes
        return Vector(2 * s.x / a.x, 2 * s.y / a.y, 2 * s.z / a.z)

    def normal(self, point: Vector) -> Vector:
        return self._gradient(point).unit()

    def nearest(self, point: Vector) -> Vector:
        """The point of the surface that is nearest to one close by, by Newton's method."""
        for _ in range(3):
            slope = self._gradient(point)
            point = point - slope * ((self.level(point) - 1) / slope.dot(slope))
        return point
