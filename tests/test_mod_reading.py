"""Reading and checking other people's mod files. Nothing here builds a library."""

import shutil
from pathlib import Path

import pytest
import yaml
from support import DATA, cli, experiment

from olfbulb import InputError
from olfbulb.config import as_yaml, resolve
from olfbulb.forms.own_mechanisms import in_runnable_form, own_files, own_globals
from olfbulb.forms.portable import initial_concentrations
from olfbulb.mechanisms import translators
from olfbulb.migrations.defaults import resumed_as
from olfbulb.readers.mod_files import read_mod_file
from olfbulb.schema.mod_files import MAX_BYTES
from olfbulb.schema.mod_usage import doubts
from olfbulb.schema.nmodl import declarations

CASES, MODS = DATA / "cases", DATA / "mod_files"
CELL = MODS / "cell.yaml"
SECS = "cellParams.mitral.secs"
OLDK = (CASES / "oldk.mod").read_text()


def with_oldk(*edits, settings=None, encoding="utf-8"):
    """The case oldk.yaml, with its file edited and under another name."""
    text = OLDK
    for old, new in edits:
        assert old in text
        text = text.replace(old, new)
    Path("mine.mod").write_bytes(text.encode(encoding))
    return experiment(CASES / "oldk.yaml", {"mod_files.oldk.file": "mine.mod", **(settings or {})})


def test_the_declarations_of_an_old_file_with_an_include():
    declared = declarations(read_mod_file(MODS / "stepped.mod"))
    assert (declared.suffix, declared.ions) == ("stepped", ["k"])
    assert declared.parameters == {"gbar": 0, "shift": 0, "vmin": -120}
    assert declared.shared == {"inf", "share", "q10"}
    assert declared.routines == {"states", "rates", "curve"}


def test_a_key_that_is_not_the_suffix_is_told_the_suffix():
    done = cli("run", CASES / "oldk-by-file-name.yaml", "--dry-run")
    assert done.returncode == 2
    assert "the SUFFIX of oldk.mod is 'oldk': use that as the key" in done.stderr


def test_a_suffix_that_a_built_in_channel_has_takes_another_key():
    Path("kdr.mod").write_text(OLDK.replace("oldk", "kdr"))
    with pytest.raises(InputError, match=r"give kdr\.mod another key"):
        experiment("migliore2007/column", {"mod_files.kdr.file": "kdr.mod"})
    model = experiment("migliore2007/column", {"mod_files.theirs.file": "kdr.mod"})
    assert declarations(own_files(model, False)["theirs_own.mod"]).suffix == "theirs"


def test_a_parameter_that_is_not_range_can_be_set_in_one_section_or_in_all():
    in_soma = experiment(CASES / "sag-mod.yaml", {f"{SECS}.soma.mechs.sag.erev": -40})
    assert "erev" in declarations(own_files(in_soma, True)["sag_own.mod"]).after("RANGE")
    assert own_globals(in_soma) == {}
    in_all = experiment(CASES / "sag-mod.yaml", {f"{SECS}.*.mechs.sag.erev": -40})
    assert own_globals(in_all) == {"erev_sag": -40}
    assert own_files(in_all, False) == {"sag_own.mod": (CASES / "sag.mod").read_text()}


def test_parameters_that_differ_only_in_case_stay_apart():
    settings = {f"{SECS}.soma.mechs.oldk.Ah": 3, f"{SECS}.soma.mechs.oldk.ah": 4}
    model = with_oldk(("PARAMETER {", "PARAMETER { ah = 1 Ah = 2"), settings=settings)
    assert own_globals(model) == {"Ah_oldk": 3, "ah_oldk": 4}


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (("ntau = 25", "ntau = = 25"), "refused by NEURON.*line 12: 'PROCEDURE rates"),
        (("ntau = 25", "ntau = −25"), "refused by NEURON"),
        (("ntau = 25", "ntau = slowly(v)"), "refused by NEURON.*slowly"),
        (("ntau = 25 }", "ntau = tab(v) } FUNCTION_TABLE tab(v)"), "FUNCTION_TABLE tab"),
        (("GLOBAL ninf, ntau", "POINTER ntau"), "POINTER ntau"),
        (("RANGE", "USEION cl READ ecl RANGE"), "the ion cl.*VALENCE"),
        (("SUFFIX", "POINT_PROCESS"), "is a point process"),
        (("SUFFIX oldk", ""), "declares no SUFFIX"),
        (("STATE {", 'INCLUDE "gone.inc"\nSTATE {'), "includes 'gone.inc'"),
        (("STATE {", 'INCLUDE "mine.mod"\nSTATE {'), "includes itself"),
        (("STATE {", " " * MAX_BYTES + "STATE {"), "limit of 1,000,000 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_error_names_the_file_and_the_cause(edit, cause):
    with pytest.raises(InputError, match=rf"mine\.mod.*{cause}"):
        in_runnable_form(with_oldk(edit))


def test_a_dry_run_refuses_a_broken_file():
    with_oldk(("ntau = 25", "ntau = = 25"))
    done = cli("run", CASES / "oldk.yaml", "--dry-run", "--set", "mod_files.oldk.file=mine.mod")
    assert done.returncode == 2
    assert "mine.mod is refused by NEURON" in done.stderr


def test_what_is_included_counts_towards_the_limit():
    Path("big.inc").write_text(" " * (MAX_BYTES // 2))
    with pytest.raises(InputError, match="with what it includes, is larger than the limit"):
        with_oldk(("STATE {", 'INCLUDE "big.inc"\nINCLUDE "big.inc"\nSTATE {'))


def test_what_only_neuron_9_refuses_is_repaired():
    comments = f'TITLE 10 µm\n: INCLUDE "no" {"long " * 200}\nCOMMENT\nSUFFIX é\nENDCOMMENT\n'
    edits = [("NEURON {", comments + "NEURON {"), ("GLOBAL", "RANGE rates GLOBAL n, ek,")]
    model = with_oldk(*edits, ("\n", "\r\n"), encoding="latin-1")
    assert translators.for_neuron(model.mod_files["oldk"].text).fault
    assert translators.for_neuron(own_files(model, False)["oldk_own.mod"]).fault is None


def test_the_case_with_global_rates_stays_in_the_fast_form():
    model, reason = in_runnable_form(experiment(CASES / "oldk.yaml"))
    assert (model.form, reason) == ("fast", None)


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (("gbar * n *", "gbar * ninf *"), "GLOBAL or LOCAL ninf"),
        (("ntau = 25", "ntau = ntau + 1"), "GLOBAL or LOCAL ntau"),
        (("ntau = 25", "if (v > 0) { ntau = 25 }"), "GLOBAL or LOCAL ntau"),
        (("{ ninf = 1 /", "{ TABLE ninf, ntau FROM -99 TO 99 WITH 9 ninf = ek /"), "TABLE.* ek"),
        (("ntau = 25", "ntau = 25\nVERBATIM\nntau += 1;\nENDVERBATIM\n"), "C code"),
    ],
    ids=["read-in-another-block", "sum", "one-branch", "stale-table", "verbatim"],
)
def test_a_file_whose_copy_might_differ_falls_back(edit, reason):
    with pytest.warns(UserWarning, match=rf"reference form, as mine\.mod .*{reason}"):
        model, _ = in_runnable_form(with_oldk(edit))
    assert model.form == "reference"


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"soma.ions.ca.e": 70}, "ions.ca.e has no effect"),
        ({"soma.ions.k.o": 5}, "ions.k.o has no effect"),
        ({"soma.ions.k": None}, "oldk.mod reads ek in a section without ions.k.e"),
        ({"soma.mechs.calcium.mtau": 1}, "calcium.mod overwrites the value"),
        ({"*.mechs.sag": None}, "mod_files.sag has no effect"),
    ],
)
def test_a_value_without_effect_is_told(settings, told):
    assert doubts(experiment(CELL)) == []
    model = experiment(CELL, {f"{SECS}.{key}": value for key, value in settings.items()})
    assert told in " ".join(doubts(model))


def test_a_reversal_potential_in_mechs_is_sent_to_ions():
    with pytest.raises(InputError, match=r"stepped\.mod: set the section's ions\.k\.e"):
        experiment(CELL, {f"{SECS}.soma.mechs.stepped.ek": -80})


def test_the_export_refuses_pools_that_start_differently():
    assert initial_concentrations(experiment(CELL)) == {"cai0_ca_ion": 2e-4, "cao0_ca_ion": 1.5}
    with pytest.raises(InputError, match=r"ions\.ca\.o: plain NetPyNE has one value"):
        initial_concentrations(experiment(CELL, {f"{SECS}.soma.ions.ca.o": 2}))


def test_a_stored_experiment_needs_no_files():
    shutil.copytree(MODS, "mod_files")
    shutil.copytree(CASES, "cases")
    model = experiment("mod_files/cell.yaml")
    Path("stored.yaml").write_text(as_yaml(model))
    shutil.rmtree("mod_files")
    assert resolve("stored.yaml").model_hash() == model.model_hash()


def test_a_run_that_left_its_mod_files_out_of_the_rest_goes_on_so():
    model = experiment(CASES / "sag-mod.yaml")
    stored = yaml.safe_load(as_yaml(model))
    del stored["mod_files"]["sag"]["in_rest"]
    Path("stored.yaml").write_text(yaml.safe_dump(stored))
    with pytest.warns(UserWarning, match="as it did when this run began"):
        resumed = resumed_as(resolve("stored.yaml"), model, True)
    assert model.mod_files["sag"].in_rest
    assert not resumed.mod_files["sag"].in_rest
    assert resumed.model_hash() == model.model_hash()


REMEMBERING = {
    "mod_files.remembering.file": str(DATA / "remembering.mod"),
    f"{SECS}.dendrite": {"branches": 4, "mechs": {"remembering": {}}},
}


def test_the_copy_reads_one_branch_and_shows_what_it_remembers():
    model = experiment(CELL, REMEMBERING)
    copy = declarations(own_files(model, coreneuron=True)["remembering_own.mod"])
    assert {"olfbulb_branches", "steps"} < set(copy.after("RANGE"))
    assert "scratch" not in copy.after("RANGE")
    assert in_runnable_form(model)[0].form == "fast"


def test_a_run_whose_file_read_the_sum_of_the_branches_goes_on_so():
    model = experiment(CELL, REMEMBERING)
    Path("stored.yaml").write_text(as_yaml(model).replace("format: 3", "format: 1"))
    stored = resolve("stored.yaml")
    assert any("all branches added up" in doubt for doubt in doubts(stored))
    for kept in (stored, resumed_as(stored, model, True)):
        assert "olfbulb_branches" not in own_files(kept, coreneuron=True)["remembering_own.mod"]
        assert kept.model_hash() == model.model_hash()


def test_a_rest_that_depends_on_a_varying_diameter_is_not_guessed():
    cone = {"L": None, "diam": None, "pt3d": [[0, 0, 0, 2], [200, 0, 0, 0.5]]}
    settings = REMEMBERING | {f"{SECS}.dendrite.geom": cone}
    with pytest.raises(InputError, match=r"Set mod_files\.remembering\.in_rest to true"):
        in_runnable_form(experiment(CELL, settings))
    told = experiment(CELL, settings | {"mod_files.remembering.in_rest": True})
    assert in_runnable_form(told)[0].mod_files["remembering"].in_rest
