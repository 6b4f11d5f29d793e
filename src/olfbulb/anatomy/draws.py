"""Draws that keep within a range.

Inverting the distribution equals drawing again until a value fits, and cannot go on for ever.
"""

import math
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from olfbulb.arrays import Floats
from olfbulb.schema.recipe import Exponential, Laplace, Normal


def exponential(law: Exponential, random: np.random.Generator) -> float:
    low, high = law.within
    return low - law.mean * math.log1p(random.random() * math.expm1((low - high) / law.mean))


def normal(law: Normal, random: np.random.Generator) -> float:
    value = law.mean
    if law.sd:
        curve = NormalDist(law.mean, law.sd)
        share = random.uniform(curve.cdf(law.within[0]), curve.cdf(law.within[1]))
        value = curve.inv_cdf(share) if 0 < share < 1 else value
    return min(max(value, law.within[0]), law.within[1])


def normals(
    means: ArrayLike, sds: ArrayLike, within: tuple[float, float], random: np.random.Generator
) -> Floats:
    """One draw for each mean and SD. A mean far outside the range gives the nearer end."""
    from scipy.special import ndtr, ndtri  # slow to import

    means, sds = np.broadcast_arrays(means, sds)
    with np.errstate(divide="ignore", invalid="ignore"):
        low, high = (ndtr((end - means) / sds) for end in within)
        values = means + sds * ndtri(low + (high - low) * random.random(means.shape))
    return np.asarray(np.clip(np.where(np.isfinite(values), values, means), *within))


def laplace(law: Laplace, random: np.random.Generator, count: int) -> Floats:
    if not law.scale:
        return np.zeros(count)
    below, above = (-math.expm1(-abs(end) / law.scale) for end in law.within)
    share = random.uniform(-below, above, count)
    return np.asarray(-np.sign(share) * law.scale * np.log1p(-np.abs(share)))
