"""NeuroML that is valid whatever a model calls its parts."""

import sys
from pathlib import Path

import pytest
from drawn_exports import (
    WITHIN_MS,
    assert_whole,
    export_drawn,
    export_renamed,
    spikes_apart_ms,
)
from neuroml.loaders import read_neuroml2_file
from neuroml_support import assert_valid, export, tool
from support import DATA, TINY, experiment

from olfbulb.config.resolve import as_data
from olfbulb.exchange.nml import export_neuroml
from olfbulb.exchange.nml.ids import Ids
from olfbulb.exchange.selection import select
from olfbulb.forms.portable import Portable

AWKWARD = DATA / "awkward_names.yaml"
CASES = [DATA / "cases" / f"population-named-{name}.yaml" for name in ("clock", "granule-5")]


@pytest.mark.filterwarnings("ignore")  # of what the drawn models have and a run would not use
def test_awkward_and_drawn_names_and_models_give_valid_files():
    """All in one call, as jNeuroML is slow to start."""
    folders = [Path(source.stem) for source in (*CASES, AWKWARD)]
    for source, folder in zip((*CASES, AWKWARD), folders, strict=True):
        explicit = select(experiment(source), None, 0)
        export_neuroml(explicit, folder)
        assert_whole(folder, explicit)
    for seed in range(2):
        folders.append(Path(f"third{seed}"))
        export_renamed(as_data(experiment(DATA / "third.yaml")), seed, folders[-1])
    drawn, _ = export_drawn(range(6))
    assert len(drawn) > 2
    folders += [Path(str(seed)) for seed in drawn]
    assert_valid([path for folder in folders for path in folder.glob("*.nml")], Path(), True)


def test_the_users_population_keeps_its_name():
    (file,) = export(CASES[0], "out").glob("*.net.nml")
    populations = read_neuroml2_file(str(file)).networks[0].populations
    assert [(each.id, each.component) for each in populations[2:]] == [
        ("clock", "clock_cell"),
        ("clock_own", "clock_own_source"),
    ]
    populations = Portable(select(experiment(CASES[0]), None, 0)).net_params["popParams"]
    assert (len(populations["clock"]["cellsList"]), populations["clock_own"]["numCells"]) == (1, 1)


def test_any_text_gives_ids_that_differ_in_more_than_case():
    ids = Ids()
    wanted = ["E", "e", "L2/3", "L2 3", "L2_3_2", "µ", "", "5", "n" * 300, "n" * 301]
    given = [ids.of("population", name) for name in wanted]
    assert given[:8] == ["E", "e_2", "L2_3", "L2_3_2", "L2_3_2_2", "model", "model_2", "model_5"]
    assert given[8:] == ["n" * 60, "n" * 60 + "_2"]
    assert [ids.of("population", name) for name in wanted] == given


def test_no_section_gets_a_name_that_neuron_has():
    code = "from neuron import h; h.load_file('stdgui.hoc'); print('>', *dir(h))"
    names = tool(sys.executable, "-c", code, cwd=".").partition(">")[2].split()
    assert {"L", "if", "area", "tstop"} < set(names)
    assert [name for name in names if Ids().new("section", name) == name] == []


def test_only_what_is_called_an_axon_or_grows_on_one_is_axon():
    def on(parent, place):
        cable = {"geom": {"L": 50, "diam": 1}, "mechs": {"pas": {"g": 1e-4}}}
        return cable | {"topol": {"parentSec": parent, "parentX": place}}

    secs = {"basal": on("soma", 0), "twig": on("basal", 1), "collateral": on("initial_segment", 1)}
    secs |= {"Axon2": on("apical_dendrite", 0.1), "dend": on("hillock", 0.5)}
    folder = export(TINY, "out", {"cellParams.mitral.secs": secs}, cells="0")
    groups = read_neuroml2_file(str(folder / "mitral.cell.nml")).cells[0].morphology.segment_groups
    parts = {group.id: {each.segment_groups for each in group.includes} for group in groups}
    assert parts["axon_group"] == {"hillock", "initial_segment", "collateral", "Axon2"}
    assert parts["dendrite_group"] == parts["all"] - parts["axon_group"] - {"soma"}


@pytest.mark.slow
def test_a_model_of_awkward_names_fires_alike_by_way_of_jneuroml():
    apart = spikes_apart_ms(AWKWARD, Path())
    assert len(apart) > 10
    assert max(apart) <= WITHIN_MS
