"""Random odors with the statistics of measured ones."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.schema.odors import ActiveGlomeruli, GeneratedOdors, SyntheticOdors


def dense_pattern(odors: GeneratedOdors, glomeruli: int, random: np.random.Generator) -> Floats:
    return np.clip(random.normal(random.uniform(*odors.mean), odors.sd, glomeruli), *odors.within)


def sparse_pattern(odors: SyntheticOdors, glomeruli: int, random: np.random.Generator) -> Floats:
    """A few glomeruli near one another, counted round a ring, each at a whole level."""
    count = _how_many(odors.active, random)
    away = (np.arange(glomeruli) - random.uniform(0, glomeruli)) % glomeruli
    away = np.minimum(away, glomeruli - away)
    # With Gumbel noise, the highest log weights are a weighted draw without replacement.
    rank = random.gumbel(size=glomeruli) - (away / odors.spread) ** 2 / 2
    shares, levels = np.array(odors.level_shares), np.zeros(glomeruli)
    levels[np.argsort(-rank)[:count]] = 1 + random.choice(
        len(shares), count, p=shares / sum(shares)
    )
    return levels


def _how_many(active: ActiveGlomeruli, random: np.random.Generator) -> int:
    # From a beta distribution: a normal one, cut to the range, would lose its mean and SD.
    low, high = active.within
    if not active.sd:
        return round(active.mean)
    share = (active.mean - low) / (high - low)
    size = share * (1 - share) / (active.sd / (high - low)) ** 2 - 1
    return round(low + (high - low) * random.beta(share * size, (1 - share) * size))
