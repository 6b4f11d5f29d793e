"""The last step of `make chae2019`: the recorded predictions of `mouse`, as two square tables."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import squareform

from olfbulb.checks.claims import FOLDER, all_claims
from olfbulb.checks.record import RECORD, Record
from olfbulb.exchange.csv_tables import write_square


def recorded(population: str) -> pd.DataFrame:
    """Return the correlations between the odors. Raises NotRun while a half bulb is lacking."""
    (claim,) = (each for each in all_claims() if each.id == f"animals.imaged.{population}")
    ((pooled,),) = Record.read(FOLDER / RECORD).recall(claim).conditions.values()
    (odors,) = (each.run.set["trials.odors"] for each in claim.of.values() if each.run)
    return pd.DataFrame(squareform(pooled.sample) + np.eye(len(odors)), odors, odors)


if __name__ == "__main__":
    for name in ("mitral", "tufted"):
        write_square(recorded(name), FOLDER / f"chae2019-{name}.csv")
