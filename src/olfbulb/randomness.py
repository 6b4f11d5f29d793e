"""Random streams that depend on a seed, a purpose and a cell, and on nothing else."""

import zlib

import numpy as np

from olfbulb.arrays import Floats


def stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    key = np.random.SeedSequence(seed, spawn_key=(zlib.crc32(purpose.encode()), index))
    return np.random.Generator(np.random.PCG64(key))


def between(bounds: tuple[float, float], draws: Floats) -> Floats:
    """Uniform draws from 0 to 1, stretched over `bounds`."""
    return bounds[0] + (bounds[1] - bounds[0]) * draws
