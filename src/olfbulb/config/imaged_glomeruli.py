"""The key `odor_table.place_glomeruli`, which gives a bulb the table's glomeruli as its own."""

import numpy as np

from olfbulb.arrays import Floats
from olfbulb.errors import InputError
from olfbulb.readers.tables.odor_table import OdorTable
from olfbulb.schema.bulb import Bulb
from olfbulb.schema.odors import Placing


def on_dorsal_side(bulb: Bulb, table: OdorTable, placing: Placing) -> Floats:
    """Return the glomeruli's centres, whose distances from above are those in the image.

    The image is centred on the dorsal pole, with its long axis along the bulb's.
    """
    if table.positions is None:
        raise InputError(f"{table.source}: has no positions to place glomeruli at; add x and y")
    image = table.positions[:, :2] * placing.um_per_unit
    points = image[:, 0] + 1j * image[:, 1]
    points -= points.mean()
    axes = np.array(bulb.semi_axes_um.glomeruli)
    points *= np.exp(-0.5j * np.angle(np.sum(points**2))) * (1j if axes[1] > axes[0] else 1)
    flat = np.column_stack([points.real, points.imag])
    flat -= (flat.min(axis=0) + flat.max(axis=0)) / 2
    outward = np.linalg.norm(flat / axes[:2], axis=1)
    if outward.max() > 1:
        sizes = (np.ptp(flat, axis=0), 2 * axes[:2])
        field, side = (f"{x:,.0f} by {y:,.0f} µm" for x, y in sizes)
        raise InputError(
            f"{table.source}: {np.sum(outward > 1)} of its glomeruli lie beyond the bulb, as they "
            f"span {field}, and its outline is an ellipse of {side}. Check 'um_per_unit'; or "
            f"leave those out; or multiply x and y of all bulb.semi_axes_um by over "
            f"{outward.max():.3f}"
        )
    lifted = np.column_stack([flat, axes[2] * np.sqrt(1 - outward**2)])
    return np.asarray(np.round(bulb.centre_um + lifted, 2))
