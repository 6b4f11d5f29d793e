"""Tables of odors as labs, Pyrfume, pandas, R, NumPy and Excel write them."""

import json
import math
import re
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from generated_tables import outcome
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, TINY, cli, experiment

from olfbulb import InputError
from olfbulb.odors import responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.tables.odor_table import read_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CASES = DATA / "cases"
TWO = {"pear": [0.1, 0.4], "clove": [0.2, 0]}
THREE = {"pear": [0.1, 0.4, 0], "clove": [0.2, 0, 0.3]}
IDS = {"7410": [0.1, 0.4], "31276": [0.2, 0]}


def read(lines, **options):
    """The table with these lines, which ' / ' separates."""
    Path("odors.csv").write_text(lines.replace(" / ", "\n") + "\n", encoding="utf-8")
    return read_table("odors.csv", **options)


def held(table):
    return dict(zip(table.odors, table.responses.tolist(), strict=True))


def levels(file, odor, **keys):
    settings = {"odor_table": {"file": str(file), **keys}}
    return responses(with_table_odor(experiment(TINY, settings, odor=odor)))[::4]


@pytest.mark.parametrize(
    ("file", "odors_in", "odors", "note"),
    [
        ("numbered-odors-in-rows", None, {"101": [0.1, 0.2, 0.3], "205": [0.4, 0, 0.1]}, ""),
        (
            "numbered-odors-in-header",
            "columns",
            {"3101": [0.1, 0.4], "4202": [0.2, 0], "5303": [0.3, 0.1]},
            "first row",
        ),
        ("animal-column", None, THREE, "'mouse' is left out"),
        (
            "concentration-column",
            None,
            {"pear": [0.1, 0.2, 0.3], "clove": [0.4, 0, 0.1]},
            "'concentration' is left out",
        ),
        ("savetxt-header", "columns", THREE, "comment in line 1"),
        ("savetxt-header", None, THREE, "comment in line 1"),
        ("stimulus-subject", None, TWO, ""),
        ("comment-column", None, TWO, "'comment' is left out"),
    ],
)
def test_the_cases(file, odors_in, odors, note):
    table = read_table(str(CASES / f"{file}.csv"), odors_in=odors_in)
    assert held(table) == odors
    assert note in " ".join(table.notes)


def test_an_animals_number_does_not_set_the_scale():
    assert list(levels(CASES / "animal-column.csv", "pear")) == pytest.approx([1, 4, 0])


def test_the_other_numbers_tell_a_decimal_point_from_thousands():
    table = read_table(str(CASES / "thousands-point.csv"))
    assert table.positions.tolist() == [[120.5, 80], [1250, 300]]
    assert held(read("glom;pear / 1;1.250 / 2;0.5")) == {"pear": [1.25, 0.5]}
    with pytest.raises(InputError, match=r"'1\.250' could hold thousands or decimals; .*--decimal"):
        read("glom;pear / 1;1.250 / 2;980")
    assert held(read("glom;pear / 1;1.250 / 2;980", decimal="comma")) == {"pear": [1250, 980]}
    pd.DataFrame({"pear": [1.125, "0,5", "1.125"]}).to_excel("odors.xlsx")
    assert held(read_table("odors.xlsx", decimal="comma")) == {"pear": [1.125, 0.5, 1125]}


def test_darkening_is_warned_of_and_its_sign_can_be_turned():
    file = CASES / "darkening.csv"
    with pytest.warns(UserWarning, match="--negate"):
        levels(file, "pear")
    for keys in ({"negate": True}, {"scale": -4 / 0.009}):
        assert list(levels(file, "pear", **keys)) == pytest.approx([4, 0, 0.89], abs=0.002)
    with pytest.raises(InputError, match="only one of the two"):
        levels(file, "pear", negate=True, scale=-1)
    with pytest.raises(InputError, match="should not be 0"):
        levels(file, "pear", scale=0)
    with pytest.warns(UserWarning, match="perhaps it should not be"):
        read("glom,pear / 1,0.5 / 2,-0.1", negate=True)


@pytest.mark.parametrize(
    ("lines", "odors_in"),
    [
        ("CID,a,b / 7410,0.1,0.4 / 31276,0.2,0", None),
        ("Stimulus,111L_001,111L_002 / 7410,0.1,0.4 / 31276,0.2,0", None),
        ("Subject,7410,31276 / 111L_001,0.1,0.2 / 111L_002,0.4,0", None),
        ("glomerulus,7410,31276 / left_a,0.1,0.2 / left_b,0.4,0", None),
        ("Mouse 3, / glomerulus,7410,31276 / 1,0.1,0.2 / 2,0.4,0", None),
        (",left_a,left_b / 7410,0.1,0.4 / 31276,0.2,0", None),
        (",odor,a,b / 0,7410,0.1,0.4 / 1,31276,0.2,0", None),
        ("site,7410,31276 / G1,0.1,0.2 / G2,0.4,0", None),
        ("scent,a,b / 7410,0.1,0.4 / 31276,0.2,0", "rows"),
        ("odor,G1,G2 / 7410.0,0.1,0.4 / 31276.0,0.2,0", None),
        ("7.41e+03 3.1276e+04 / 1.0e-01 2.0e-01 / 4.0e-01 0.0e+00", "columns"),
        ("7410,0.1,0.4 / 31276,0.2,0", "rows"),
        ("7410,31276 / 0.1,0.2 / 0.4,0", "columns"),
        ("# 7410 31276 / 0.1 0.2 / 0.4 0", "columns"),
        ("CID,ROI#,DeltaF / 7410,1,0.1 / 7410,2,0.4 / 31276,1,0.2 / 31276,2,0", None),
    ],
)
def test_odors_with_numbers_for_names(lines, odors_in):
    assert held(read(lines, odors_in=odors_in)) == IDS


def test_named_and_numbered_odors_may_share_a_header():
    table = read("pear,7410,31276 / 0.3,0.1,0.2 / 0.5,0.4,0", odors_in="columns")
    assert held(table) == {"pear": [0.3, 0.5], **IDS}
    with pytest.raises(InputError, match=r"first column .* may be labels or responses"):
        read(",7410,31276 / 0.3,0.1,0.2 / 0.5,0.4,0", odors_in="columns")


def test_a_header_that_counts_is_no_glomerulus_unless_the_user_says_so():
    lines = "0,1,2 / 0.1,0.2,0.3 / 0.4,0,0.1"
    assert read(lines, odors_in="columns").responses.tolist() == [[0.1, 0.4], [0.2, 0], [0.3, 0.1]]
    assert read(lines, odors_in="rows").responses.tolist() == [[0.1, 0.2, 0.3], [0.4, 0, 0.1]]
    assert held(read(lines, odors_in="rows", labels="none"))["0"] == [0, 1, 2]
    lines = "0,1,2 / 4,0,1 / 2,3,0"
    with pytest.raises(InputError, match="--labels row"):
        read(lines, odors_in="columns")
    assert held(read(lines, odors_in="columns", labels="none"))["2"] == [2, 1, 0]
    assert held(read(lines, odors_in="columns", labels="row"))["2"] == [1, 0]


@pytest.mark.parametrize(
    ("lines", "odors_in"),
    [
        ("odor,pear,clove / 1,0.1,0.2 / 2,0.4,0", "columns"),
        ("glomerulus,1,2 / pear,0.1,0.4 / clove,0.2,0", "rows"),
        (",pear,clove / 12,0.1,0.2 / 140,0.4,0", "columns"),
    ],
)
def test_labels_that_only_suggest_an_orientation_give_a_question(lines, odors_in):
    with pytest.raises(InputError, match="--odors-in rows or"):
        read(lines)
    assert held(read(lines, odors_in=odors_in)) == TWO


@pytest.mark.parametrize(
    "lines",
    [
        "mouse,pear,clove / 207,0.1,0.2 / 207,0.4,0",
        "ROI,Mouse_ID,Sex,Date,pear,clove / 1,m1,F,2021-03-04,0.1,0.2 / 2,m1,F,2021-03-04,0.4,0",
        "glomerulus,pear,clove / Conc. (mol/L),1e-3,1e-2 / CID,7410,31276 / 1,0.1,0.2 / 2,0.4,0",
        "glomerulus,pear,clove,Mean,remarks / 1,0.1,0.2,0.15,see 3 / 2,0.4,0,0.2,",
        "glomerulus,pear,seen by,clove / 1,0.1,Al,0.2 / 2,0.4,,0",
        "glomerulus,pear,clove, / 1,0.1,0.2,dim / 2,0.4,0,",
        "glomerulus,pear,clove / ,dF/F,dF/F / 1,0.1,0.2 / 2,0.4,0",
        "odor,G1,G2 / -,-,- / pear,0.1,0.4 / clove,0.2,0",
        "odor,pear,clove / dilution,10,100 / glomerulus,, / 1,0.1,0.2 / 2,0.4,0",
        "animal,odor,CAS,G1,G2 / 3,pear,123-92-2,0.1,0.4 / 3,clove,97-53-0,0.2,0",
        "id,name,G1,G2 / 1,pear,0.1,0.4 / 2,clove,0.2,0",
        "odor,Subject,G1,G2 / pear,m1,0.1,0.4 / clove,m1,0.2,0",
        "odor,roi,day,mean,sd / pear,1,1,0.1,9 / pear,2,1,0.4,9 / clove,1,1,0.2,9 / clove,2,1,0,9",
        "Stimulus,Subject,DeltaF/F,p / pear,a10,0.4,1 / pear,a9,0.1,1 / clove,a9,0.2,1 / "
        "clove,a10,0,1",
    ],
)
def test_what_describes_the_responses_is_left_out_with_a_note(lines):
    assert held(table := read(lines)) == TWO
    assert "left out" in table.notes[0]


@pytest.mark.parametrize(
    "lines",
    [
        '"pear" "clove" / "1" 0.1 0.2 / "2" 0.4 0',
        '"G1" "G2" / "pear" 0.1 0.4 / "clove" 0.2 0',
        '"","pear","clove" / "1",0.1,0.2 / "2",0.4,0',
        "x,y,pear,clove / 216,80,0.1,0.2 / 139,95,0.4,0",
        "condition,G1,G2 / pear,0.1,0.4 / clove,0.2,0",
        "glomerulus,variable,value / 1,pear,0.1 / 2,pear,0.4 / 1,clove,0.2 / 2,clove,0",
        "odor,unit,rate / pear,1,0.1 / pear,2,0.4 / clove,1,0.2 / clove,2,0",
        "# Recorded in May / # pear, clove / 0.1 0.2 / 0.4 0 / # the end",
        '"# pear","clove" / 0.1,0.2 / 0.4,0',
        "Left bulb / # pear,clove / 0.1,0.2 / 0.4,0",
        "DeltaF,Subject,Stimulus / 0.1,a,pear / 0.4,b,pear / 0.2,a,clove / 0,b,clove",
        "# pear,clove,remarks / 0.1,0.2,checked / 0.4,0,checked",
        "# mint,kiwi / pear,clove / 0.1,0.2 / 0.4,0",
    ],
)
def test_other_programs_layouts(lines):
    assert held(read(lines)) == TWO


def test_stereotaxic_coordinates_are_positions():
    table = read_table(str(CASES / "coordinates-as-odors.csv"))
    assert held(table) == {"mint": [1.4, 0.3, 0], "clove": [0.2, 1.8, 0.6]}
    assert table.positions.tolist() == [[1.1, 3], [0.9, 2.6], [1.4, 2.2]]
    assert max(levels(CASES / "coordinates-as-odors.csv", "mint")) == pytest.approx(3.11, abs=0.005)


def test_levels_that_meet_in_every_pair_by_chance_are_no_long_form():
    assert held(read(",G1,G2,G3 / a,1,1,0 / b,1,2,0 / c,2,1,4 / d,2,2,0"))["c"] == [2, 1, 4]


def test_a_fact_above_a_narrow_table_is_no_header():
    assert held(read("Date,2021-03-04 / id,5903 / 1,2 / 2,3", odors_in="columns")) == {
        "5903": [2, 3]
    }


def test_deviations_are_asked_about():
    file = str(CASES / "deviations-as-odors.csv")
    with pytest.raises(InputError, match=r"--leave-out 'mint_sd' or --keep 'mint_sd'.*clove_sd"):
        read_table(file)
    table = read_table(file, leave_out=["*_sd"])
    assert held(table) == {"mint": [1.4, 0.3, 0], "clove": [0.2, 1.8, 0.6]}
    assert len(read_table(file, keep=["*_sd"]).odors) == 4


def test_a_further_key_of_a_long_form_is_asked_for():
    file = str(CASES / "long-form-two-keys.csv")
    with pytest.raises(
        InputError, match="values air, oil; choose one with --where 'Reference=air'"
    ):
        read_table(file)
    assert held(read_table(file, where={"Reference": "oil"})) == {
        "pear": [0.75, 0.35, 1.05, 0.65],
        "clove": [0.25, 0.95, 0.55, 0.15],
        "mint": [0.85, 0.45, 0.05, 0.75],
    }


@pytest.mark.parametrize("count", [200, pytest.param(5000, marks=pytest.mark.slow)])
def test_a_generated_table_is_read_right_or_asked_about(count):
    warnings.filterwarnings("ignore", ".*outweigh")  # a mark would yield to this module's
    outcomes = {seed: outcome(seed, Path("odors.xlsx")) for seed in range(count)}
    assert [seed for seed in outcomes if outcomes[seed] in ("misread", "needless question")] == []
    assert list(outcomes.values()).count("refused") < count / 50


def test_a_smell_of_mouse_and_strange_numbers_are_asked_about():
    lines = "glom,mouse,fox / 1,0.1,0.2 / 2,0.4,0"
    with pytest.raises(InputError, match="--leave-out 'mouse' or --keep 'mouse'"):
        read(lines)
    assert read(lines, keep=["Mouse"]).odors == ["mouse", "fox"]
    for lines in (
        "glom,laser,pear,clove / 1,920,0.1,0.2 / 2,920,0.4,0",
        "odor,laser,a,b / pear,920,0.1,0.4 / clove,940,0.2,0",
    ):
        with pytest.raises(InputError, match="Say --leave-out 'laser'"):
            read(lines)
        assert held(read(lines, leave_out=["Laser"])) == TWO


def test_each_concentration_is_an_odor():
    for lines in (
        "odor,conc,G1,G2 / pear,1,0.1,0.4 / pear,10,0.2,0",
        "odor,conc,roi,dff / pear,1,1,0.1 / pear,1,2,0.4 / pear,10,1,0.2 / pear,10,2,0",
    ):
        assert held(read(lines)) == {"pear at 1": [0.1, 0.4], "pear at 10": [0.2, 0]}
        assert held(read(lines, where={"conc": "1e1"})) == {"pear": [0.2, 0]}


def test_one_of_several_animals_is_asked_for():
    for lines in (
        "glom,mouse,pear / 1,7,0.5 / 2,7,0.6 / 1,8,0.1 / 2,8,0.4",
        "odor,mouse,roi,dff / pear,7,1,0.5 / pear,7,2,0.6 / pear,8,1,0.1 / pear,8,2,0.4",
    ):
        with pytest.raises(InputError, match="values 7, 8; choose one with --where 'mouse=7'"):
            read(lines)
        assert held(read(lines, where={"Mouse": "8"})) == {"pear": [0.1, 0.4]}
    with pytest.raises(InputError, match="--where 'mouse=7'"):
        read("glom,mouse,pear / 1,7,0.5 / 2,8,0.6")
    assert held(read("glom,mouse,pear / 1,7,0.5 / 2,8,0.6", where={"mouse": "*"})) == {
        "pear": [0.5, 0.6]
    }
    lines = "Stimulus,Subject,DeltaF / pear,1L_01,0.5 / pear,1R_01,0.1 / pear,1R_02,0.4"
    with pytest.raises(InputError, match=r"--where 'Subject=1L_\*'"):
        read(lines)
    assert held(read(lines, where={"Subject": "*"})) == {"pear": [0.5, 0.1, 0.4]}
    assert held(read(lines, where={"Subject": "1R_*"})) == {"pear": [0.1, 0.4]}


def test_an_odor_that_a_long_panel_has_twice_gets_a_number():
    rows = [f"{odor},{roi},0.{n},{n % 2}" for n, odor in enumerate("abca") for roi in (1, 2, 3)]
    assert held(read(" / ".join(["odor,roi,dff,artifact", *rows])))["a (2)"] == [0.3] * 3


def test_odors_under_a_comment_may_still_go_by_number():
    found = levels(CASES / "savetxt-header.csv", "1", odors_in="columns", labels="none")
    assert list(found) == pytest.approx([2, 0, 3])
    assert read("# Mouse 3 / 0.1 0.2 / 0.4 0", odors_in="columns").odors == ["0", "1"]


def test_an_id_may_be_asked_for_as_the_file_spells_it():
    read("odor,G1,G2,G3 / 7410.0,1,4,0")
    assert list(levels("odors.csv", "7410.0")) == list(levels("odors.csv", "7410")) == [1, 4, 0]


def test_a_long_form_may_start_with_a_missing_response_and_a_slip_is_asked_about():
    table = read("Stimulus,Subject,dF / pear,a, / pear,b,0.4")
    np.testing.assert_array_equal(table.responses, [[math.nan, 0.4]])
    with pytest.raises(InputError, match="spelled much alike"):
        read("odor,roi,dF / pear.,1,0.1 / pear,2,0.4")


def test_a_missing_first_response_is_no_corner():
    table = read(",0.2 / 0.4,0.5 / 0.1,0", odors_in="columns")
    np.testing.assert_array_equal(table.responses, [[math.nan, 0.4, 0.1], [0.2, 0.5, 0]])
    assert read("# pear,clove / ,0.2 / 0.4,0.5").odors == ["pear", "clove"]


@pytest.mark.parametrize(
    ("lines", "options", "reason"),
    [
        (",a,b / 7410,0.1,0.4 / 31276,0.2,0", {}, "--odors-in rows or"),
        ("Var1,Var2,value / 1,7,0.1 / 2,7,0.4 / 1,9,0.2 / 2,9,0", {}, "is in long form, but"),
        ("odor,roi,peak,late / a,1,0.1,0.2", {}, "peak, late; choose one with --keep"),
        ("glom,pear,clove / 1,0.1,0.2 mV / 2,0.4,0 mV", {}, "'0.2 mV' is not a number"),
        ("glom,pear,clove / 1,0.1,#REF! / 2,0.4,#REF!", {}, "'#REF!' is not a number"),
        ("#DIV/0!,0.2 / 0.4,0", {"odors_in": "columns"}, "'#DIV/0!' is not a number"),
        ("mint,clove / -,- / 0.1,0.2", {}, "may be units or missing responses"),
        ("mint,clove / #REF!,0.2 / 0.4,0", {}, "'#REF!' is not a number"),
        ("2,4-decadienal / 0,25 / 1,5", {}, "could be one number or two; .*--decimal"),
        ("Mouse 3 / 0.25 / 1.5", {}, "a title or the odor's name"),
        ("glom pear clove / 1 0.2 / 2 0.4 0 / 3 0 1", {}, "row 2: has 2 cells"),
        ("glom,pear / 1,0.1,0.2 / 2,0.4,0", {}, "have no odor's name"),
        ("glom,mouse,pear / 1,7,0.1", {"where": {"mous": "7"}}, "Did you mean 'mouse'"),
        ("glom,mouse,pear / 1,7,0.1", {"where": {"mouse": "8"}}, "Choices: 7"),
        ("glom,pear / 1,0.1", {"leave_out": ["peer"]}, "Did you mean 'pear'"),
    ],
)
def test_a_question_or_a_defect_is_named(lines, options, reason):
    with pytest.raises(InputError, match=reason):
        read(lines, **options)


def workbook(rows, results=None):
    """A workbook whose formulas hold these results, as XML; openpyxl alone stores none."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save("plain.xlsx")
    stored = iter(results or [])
    with zipfile.ZipFile("plain.xlsx") as plain, zipfile.ZipFile("odors.xlsx", "w") as out:
        for name in plain.namelist():
            xml = plain.read(name).decode()
            if results and results[0] != results[1]:  # as Excel saves it
                xml = xml.replace('fullCalcOnLoad="1"', "")
            if results:
                xml = re.sub(r"><f>.*?</f><v ?(/>|></v>)", lambda _: next(stored), xml)
            out.writestr(name, xml)
    return "odors.xlsx"


def test_a_formula_needs_its_result():
    rows = [["glom", "pear", "clove"], [1, 0.1, "=B2*2"], [2, 0.4, "=B3*0"]]
    zero, empty = "><f>B3*0</f><v>0</v>", ' t="str"><f>""</f><v></v>'
    assert held(read_table(workbook(rows, ["><f>B2*2</f><v>0.2</v>", zero]))) == TWO
    assert np.isnan(read_table(workbook(rows, [empty, zero])).responses[1, 0])
    for results in (None, [zero, zero]):  # as openpyxl and XlsxWriter leave them
        with pytest.raises(InputError, match="row 2, column 3: has a formula, but not its result"):
            read_table(workbook(rows, results))
    with pytest.raises(InputError, match="row 3, column 2: has a formula"):
        read_table(workbook([["odor", "G1"], ["pear", 0.1], ["clove", "=B2"]]))


def test_formulas_that_are_no_responses_need_no_result():
    rows = [["glom", "pear", "clove"], [1, 0.1, 0.2], ["=A2+1", 0.4, 0]]
    assert held(read_table(workbook([*rows, ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]]))) == TWO
    with pytest.raises(InputError, match="row 4, column 2: has a formula"):
        read_table(workbook([*rows, [None, "=SUM(B2:B3)"]]))


def test_the_commands_take_the_flags():
    Path("odors.csv").write_text("7,9,laser,mouse\n-1,0,920,a\n-2,-4,920,a\n-8,-8,920,b\n")
    flags = ["--odors-in", "columns", "--labels", "row", "--negate"]
    flags += ["--where", "mouse=a", "--leave-out", "laser", "--keep", "7", "--decimal", "point"]
    shown = cli("odors", "odors.csv", *flags, "--json")
    assert json.loads(shown.stdout)["odors"] == {"7": [1, 2], "9": [0, 4]}
    done = cli("run", TINY, "--odors", "odors.csv", "--odor", 7, *flags, "--dry-run")
    assert "the strongest at level 2." in done.stdout
    refused = cli("odors", "odors.csv", "--where", "mouse")
    assert (refused.returncode, "COLUMN=VALUE" in refused.stderr) == (2, True)


def as_long(frame, odor, glomerulus):
    return (
        frame.rename_axis(index=glomerulus, columns=odor).stack().rename("DeltaF/F").reset_index()
    )


# Each writes a frame that has a row for each glomerulus, numbered from 1.
WRITERS = {
    "columns": lambda frame, path: frame.to_csv(path),
    "rows": lambda frame, path: frame.T.add_prefix("G").to_csv(path, index_label="odor"),
    "rows after an index": lambda frame, path: (
        frame.T.add_prefix("site ").reset_index(names="odor").assign(conc=0.01).to_csv(path)
    ),
    "described": lambda frame, path: frame.assign(mouse=207, comment="fine").to_csv(path),
    "German": lambda frame, path: frame.to_csv(path, sep=";", decimal=","),
    "Excel": lambda frame, path: frame.to_excel(path),
    "long": lambda frame, path: as_long(frame, "odor", "roi").to_csv(path),
    "Pyrfume": lambda frame, path: as_long(
        frame.rename(index="111L_{:03}".format), "Stimulus", "Subject"
    ).to_csv(path, index=False),
    "savetxt": lambda frame, path: np.savetxt(
        path, frame.reset_index(), header=",".join(["glomerulus", *frame])
    ),
}
NAMES = st.one_of(
    st.lists(st.integers(1, 10**8).map(str), min_size=3, max_size=3, unique=True),
    st.permutations(["amyl acetate", "2-hexanone", "(+)-carvone"]),
)


@pytest.mark.parametrize("layout", WRITERS)
@given(
    names=NAMES,
    rows=st.lists(
        st.lists(st.integers(-900, 9000), min_size=3, max_size=3), min_size=2, max_size=8
    ),
)
def test_what_pandas_and_numpy_write_is_read(tmp_path_factory, layout, names, rows):
    frame = pd.DataFrame(np.array(rows) / 100, range(1, len(rows) + 1), names)
    path = tmp_path_factory.getbasetemp() / "written.xlsx"  # whose contents decide its format
    WRITERS[layout](frame.rename_axis("glomerulus"), path)
    with warnings.catch_warnings(action="ignore"):  # random responses may well look odd
        assert held(read_table(str(path), keep=[*names, "site *"])) == frame.to_dict("list")
