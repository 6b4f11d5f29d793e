"""Starting from a table of weights."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import TINY, assert_same_results, experiment, simulate

import olfbulb
from olfbulb.circuit import build_circuit
from olfbulb.errors import InputError
from olfbulb.results import load_learned

# On the ring w = 1 / (1 + exp((25 - p) / 3)), for p from 0 to 50. TINY's inhibition starts at 20.
NAIVE, HALF, FULL = 20, 25, 50


def inhibitory_states(table, encoding="utf-8"):
    Path("weights.csv").write_bytes(table.encode(encoding))
    built = build_circuit(experiment(TINY), load_learned("weights.csv"))
    return built.states["inhibitory"].initial


def test_an_exported_table_starts_the_same_run_as_its_folder():
    olfbulb.export("csv", simulate(TINY, "trained"), out="tables")
    simulate(TINY, "folder", duration=100, weights_from="trained")
    simulate(TINY, "table", duration=100, weights_from="tables/synapses.csv")
    assert_same_results("folder", "table")


def test_rows_set_the_synapses_of_their_cells_and_the_rest_start_naive():
    synapses = build_circuit(experiment(TINY)).synapses
    rows = pd.DataFrame({"mitral": synapses.dendrite_cell, "granule": synapses.spine_cell})
    chosen = rows[rows.mitral == 3].assign(inhibitory_weight=1).iloc[::-1]
    states = inhibitory_states(chosen.to_csv(index=False))
    assert len(chosen) > 1
    np.testing.assert_array_equal(states, np.where(rows.mitral == 3, FULL, NAIVE))


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("synapse,inhibitory_weight\n1,0.5\n2,0\n", "utf-8"),
        (
            "My weights\r\n\r\nSynapse;Inhibitory Weight;µ\r\n1;0,5;a\r\n;;\r\n2;0;b\r\n",
            "utf-8-sig",
        ),
        ("inhibitory_weight\tsynapse\n5e-1\t1.0\n0\t2.0\n\t3\n", "utf-16"),
        (',synapse,inhibitory_weight\n0,"1","0.5"\n1, 2, 0.0\n# the end\n', "utf-8"),
    ],
)
def test_it_is_read_as_people_save_it(table, encoding):
    assert inhibitory_states(table, encoding)[:4].tolist() == [NAIVE, HALF, 0, NAIVE]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("synapse,inhibitory_weight\n1,0.5\n\n9999,1\n", "line 4: no synapse has synapse 9999"),
        ("mitral,granule,inhibitory_weight\n0,1,1\n", "line 2: no synapse has mitral 0, granule 1"),
        ("synapse,distance_um,inhibitory_weight\n1,9e4,1\n", "line 2: no synapse has"),
        ("synapse,inhibitory_weight\n1,0.5\n1,0.6\n", "line 3: gives another inhibitory weight"),
        ("synapse,inhibitory_weight\n1,50\n", "line 2: inhibitory_weight should be from 0 to 1"),
        ("synapse,inhibitory_weight\n1,0,5\n", "line 2: has 3 values for 2 columns"),
        ("synapse;inhibitory_weight\n1.000;0,5\n", "line 2: synapse should be a whole number"),
        ("synapse,excitatory_weight,inhibtory_weight\n1,1,1\n", "means inhibitory_weight"),
        ("mitral,inhibitory_weight\n1,1\n", "needs the columns mitral and granule"),
        ("synapse,weight\n1,1\n", "has no column excitatory_weight or inhibitory_weight"),
        ("synapse,inhibitory_weight\n", "has no rows"),
    ],
)
def test_a_mistake_is_named_with_its_line(table, message):
    with pytest.raises(InputError, match=message):
        inhibitory_states(table)
