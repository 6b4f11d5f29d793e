"""Users' tables of odor responses: reading them, and putting them onto a model."""

import datetime
import json
import math
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from support import PUBLIC, TINY, cli, experiment, needs_public_data

import olfbulb
from olfbulb import InputError
from olfbulb.circuit import build_circuit
from olfbulb.odors import responses
from olfbulb.odors.mapping import with_table_odor
from olfbulb.readers.tables import sheets
from olfbulb.readers.tables.odor_table import read_table

NAN = math.nan
ODORS = {"Crème": [0.5, 0.25, 0, 1.5], "2-hexanone": [-0.125, NAN, 1, 0.001]}
COLUMNS = "glomerulus,Crème,2-hexanone\n1,0.5,-0.125\n2,0.25,\n3,0,1\n4,1.5,1e-3\n"
ROWS = "odor,G1,G2,G3,G4\nCrème,0.5,0.25,0,1.5\n2-hexanone,-0.125,NA,1,0.001\n"
LONG = "Odor,Glomerulus,dF/F\n" + "".join(
    f"{name},{glomerulus},{values[glomerulus - 1]}\n"
    for glomerulus in (3, 1, 4, 2)
    for name, values in ODORS.items()
    if not math.isnan(values[glomerulus - 1])
)
DATE = xlwt.easyxf(num_format_str="YYYY-MM-DD")
MA = PUBLIC / "imaging" / "ma2012-sd02.xls"


def read(text, encoding="utf-8", **options):
    Path("odors.csv").write_bytes(text.encode(encoding))
    return read_table("odors.csv", **options)


def assert_holds(table, odors):
    assert table.odors == list(odors)
    np.testing.assert_array_equal(table.responses, list(odors.values()))


def workbook(**texts):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in texts.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(
                [float(x) if re.fullmatch(r"[-\d.e]+", x) else x or None for x in line.split(",")]
            )
    book.save("odors.xlsx")


def levels(source, text=None, settings=None, file="odors.csv", **keys):
    if text:
        Path(file).write_text(text, encoding="utf-8")
    chosen = with_table_odor(
        experiment(source, {"odor_table.file": file, **(settings or {})}, **keys)
    )
    return responses(chosen), chosen.odor_source


SAVED = {
    "plain": lambda text: (text, "utf-8"),
    "byte-order mark": lambda text: (text, "utf-8-sig"),
    "UTF-16 with tabs": lambda text: (text.replace(",", "\t"), "utf-16"),
    "Windows": lambda text: (text.replace("\n", "\r\n"), "cp1252"),
    "decimal commas": lambda text: (text.replace(",", ";").replace(".", ","), "utf-8"),
    "title": lambda text: (f"Mouse 3, left bulb\n\n{text}\nRecorded in May\n", "utf-8"),
    "padded title": lambda text: (f"Mouse 3;;\n;;\n{text.replace(',', ';')};;\n", "utf-8"),
    "empty rows": lambda text: (text.replace("\n", "\n\n,,\n"), "utf-8"),
    "empty column": lambda text: ("".join(f",{row}\n" for row in text.splitlines()), "utf-8"),
    "spaces": lambda text: (text.replace(",", ", "), "utf-8"),
    "totals": lambda text: (text + "Total,9,9\n", "utf-8"),
    "combining accents": lambda text: (text.replace("è", "e\u0300"), "utf-8"),
    "capitals": lambda text: (text[:4].upper() + text[4:], "utf-8"),
}


@pytest.mark.parametrize("text", [COLUMNS, ROWS, LONG], ids=["columns", "rows", "long"])
def test_every_layout_saved_in_every_way_gives_the_same_odors(text):
    for save in SAVED.values():
        assert_holds(read(*save(text)), ODORS)
    workbook(Notes="Mouse 3,left bulb\nsee the paper", Data=text)
    assert_holds(read_table("odors.xlsx"), ODORS)


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n0.5,2\n0,3\n",
        ",a,b\n0,0.5,2\n1,0,3\n",
        "id,a,b,Mean\n0,0.5,2,1.25\n7,0,3,1.5\n",
        "a 0.5 0\nb 2 3\n",
        "a 0,5 0\nb 2,0 3\n",
        ",1,2\na,0.5,0\nb,2,3\n",
        "name,G1,G2\na,0.5,0\nb,2,3\n",
        "'a',\"b\"\n50%,2\n0,3\n",
    ],
)
def test_tables_with_few_labels(text):
    assert_holds(read(text), {"a": [0.5, 0], "b": [2, 3]})


@pytest.mark.filterwarnings("ignore:.*outweigh")
@given(
    st.lists(st.lists(st.floats(-9, 9), min_size=3, max_size=3), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.booleans(),
)
def test_what_is_written_is_read(tmp_path_factory, rows, separator, turned):
    cells = [
        ["", "G1", "G2", "G3"],
        *([f"odor {n}", *map(repr, row)] for n, row in enumerate(rows)),
    ]
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_text("\n".join(map(separator.join, zip(*cells, strict=True) if turned else cells)))
    assert read_table(str(path), keep=["*"]).responses.tolist() == rows


@pytest.mark.parametrize("text", ["0,1,2\n3,4,5\n", ",left,right,top\nmint,0,1,2\nkiwi,3,4,5\n"])
def test_an_orientation_that_the_labels_do_not_give_is_asked_for(text):
    with pytest.raises(InputError, match="--odors-in rows or --odors-in columns"):
        read(text)
    labels = "none" if text[0] == "0" else None
    assert read(text, odors_in="rows", labels=labels).responses.tolist() == [[0, 1, 2], [3, 4, 5]]
    assert read(text, odors_in="columns", labels=labels).responses.tolist() == [
        [0, 3],
        [1, 4],
        [2, 5],
    ]


@pytest.mark.parametrize(
    "text",
    [
        "ROI,Area (µm²),Centroid X,Centroid Y,mint\n1,5000,1,2,0.5\n2,7000,3,4,1\n",
        "odor,roi,area,x,y,response\nmint,1,5000,1,2,0.5\nmint,2,7000,3,4,1\n",
    ],
)
def test_the_size_of_a_glomerulus_is_no_odor(text):
    assert_holds(table := read(text), {"mint": [0.5, 1]})
    assert table.positions.tolist() == [[1, 2], [3, 4]]
    assert "is left out" in table.notes[0]


@pytest.mark.parametrize(
    ("other", "values"), [("950.5", [1200, 950.5]), ("0,5", [1.2, 0.5]), ("1,000,000", [1200, 1e6])]
)
def test_the_other_numbers_tell_a_decimal_comma_from_thousands(other, values):
    assert_holds(read(f"glomerulus\tmint\n1\t1,200\n2\t{other}\n"), {"mint": values})


def test_a_decimal_mark_that_no_number_shows_is_asked_for():
    text = "glomerulus\tmint\n1\t1,200\n2\t3\n"
    with pytest.raises(InputError, match=r"'1,200' could hold thousands or decimals; .*--decimal"):
        read(text)
    assert_holds(read(text, decimal="point"), {"mint": [1200, 3]})
    assert_holds(read(text, decimal="comma"), {"mint": [1.2, 3]})


@pytest.mark.parametrize("number", ["1,200.5", "1.200,5"])
def test_of_a_comma_and_a_point_the_first_marks_thousands(number):
    assert_holds(read(f"glomerulus\tmint\n1\t{number}\n2\t900\n"), {"mint": [1200.5, 900]})


def old_workbook(change=lambda sheet: None):
    book = xlwt.Workbook()
    book.add_sheet("Other").write(0, 0, "nothing")
    sheet = book.add_sheet("Mouse", cell_overwrite_ok=True)
    sheet.write(0, 0, "glomerulus")
    for column, (name, values) in enumerate(ODORS.items(), 1):
        sheet.write(0, column, name)
        for row, value in enumerate(values, 1):
            sheet.write(row, 0, row)
            sheet.write(row, column, None if math.isnan(value) else value)
    change(sheet)
    book.save("odors.xls")
    return read_table("odors.xls", "Mouse")


def test_an_xls_workbook_gives_the_same_odors():
    assert_holds(old_workbook(), ODORS)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sheet: sheet.row(2).set_cell_error(1, "#DIV/0!"), "#DIV/0!"),
        (lambda sheet: sheet.write(2, 1, datetime.date(2012, 3, 1), DATE), "2012"),
    ],
)
def test_an_error_or_a_date_in_an_xls_workbook_is_no_response(change, words):
    with pytest.raises(InputError, match=words):
        old_workbook(change)


def test_a_table_laid_out_as_the_authors_is_found_by_name_and_has_a_column_a_glomerulus():
    name = "odors-forsim500-kensaku.txt"
    with pytest.raises(InputError, match="olfbulb data fetch"):
        read_table(name)
    made_up = np.random.default_rng(1).integers(0, 5, (3, 100))
    Path("data").mkdir()
    np.savetxt(Path("data", name), np.repeat(made_up, 5, axis=1), fmt="%d")
    assert_holds(read_table(name), {str(number): row for number, row in enumerate(made_up)})


def test_blank_glomeruli_and_odors_keep_their_place():
    table = read("Mouse 3\nglom,a,b,c\n1,,,\n2,1,2,3\n3,4,5,6\n4,,,\n")
    assert_holds(table, {name: [NAN, n, n + 3, NAN] for n, name in enumerate("abc", 1)})
    assert_holds(read("odor,G1,G2,G3\na,,,\nb,1,2,3\n"), {"a": [NAN] * 3, "b": [1, 2, 3]})


def test_one_of_several_sheets_is_asked_for():
    workbook(Left=ROWS.replace("1.5", "7"), Right=COLUMNS)
    with pytest.raises(InputError, match="choose one with --sheet: Left, Right"):
        read_table("odors.xlsx")
    with pytest.raises(InputError, match="Did you mean 'Right'"):
        read_table("odors.xlsx", "Rigt")
    assert_holds(read_table("odors.xlsx", "right"), ODORS)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (COLUMNS.replace("0.25", "O.25"), "row 3, column 2: 'O.25' is not a number"),
        (ROWS.replace("NA", "#DIV/0!"), "row 3, column 3: '#DIV/0!' is not a number"),
        (COLUMNS.replace("1.5", "inf"), "'inf' is not a number"),
        (COLUMNS.replace("1e-3", "1e-3,7"), "column 4: these responses have no odor's name"),
        (COLUMNS + "4,1,1\n", "row 6, column 1: the glomerulus '4' comes twice"),
        (COLUMNS + "Recorded in May, 2012\n", "row 6, column 1: 'Recorded in May' is no number"),
        (LONG + "crème,1,9\n", "comes twice"),
        ("odor,roi,dF/F,amplitude\na,1,0.5,2\n", "the long form needs"),
        ("x,y,a\n0,0,1\n1,,1\n", "glomerulus 1, counted from 0, lacks a position"),
        ("only,words\nin,here\n", "holds no numbers"),
        ("\n", "is empty"),
        ("PK\x03\x04 broken", "cannot be read as an Excel workbook"),
    ],
)
def test_a_defect_is_named(text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_files_past_the_limits_are_refused():
    with pytest.raises(InputError, match="limit of 20,000,000 bytes"):
        read("0" * (sheets.BYTES_PER_CELL * sheets.MAX_CELLS + 1))
    for text in ("1," * 9_000_000, "1," * 2000 + "1,1,1\n" * 2000):
        with pytest.raises(InputError, match="limit of 1,000,000 cells"):
            read(text)
    with zipfile.ZipFile("bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(sheets.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table("bomb.xlsx")


def test_responses_become_levels_by_one_factor_and_the_account_says_so():
    found, told = levels("yu2013/small", COLUMNS, odor="2-HEXANONE")
    assert found == pytest.approx(np.repeat([0, 0, 1, 0.001], 25) * 4 / 1.5)
    for words in (
        "2.667 times",
        "1 negative and 1 missing",
        "2 nS times",
        "4 glomeruli go onto the model's 100",
    ):
        assert words in told
    found, _ = levels("migliore2007/column", COLUMNS, {"odor_table.scale": 2}, odor="crème")
    assert list(found) == [0.75, 1.5]


def test_positions_order_the_ring_and_pick_the_bulbs_nearest():
    text = "x,y,a\n90,50,3\n0,0,1\n50,99,2\n300,1,4\n"
    assert list(levels(TINY, text, odor="a")[0]) == list(np.repeat([1, 2, 3, 4], 3))
    # G27 is at the top of the map, G37 on its right, and G40 at its lower left.
    assert list(levels("migliore2014/three-glomeruli", odor="a")[0]) == [0.5, 1, 0.25]


def test_an_odor_that_the_table_lacks_is_never_taken_from_the_model():
    with pytest.raises(InputError, match=r"unknown odor 'octanal'\. Choices: Crème, 2-hexanone"):
        levels("yu2013/small", COLUMNS)


def test_a_run_keeps_its_odor_without_the_file_and_its_name_stays_text():
    Path("mine").mkdir()
    Path("mine/odors.csv").write_text("glom,<b>x</b>,=1+1\n1,1,0.5\n2,0,2\n")
    Path("mine/run.yaml").write_text(
        f"extends: {json.dumps(str(TINY))}\nodor_table: {{file: odors.csv}}"
    )
    net, _ = olfbulb.net_params("mine/run.yaml", odor="=1+1")
    assert list(net.odors["=1+1"]) == [1] * 6 + [4] * 6
    done = cli(
        "run",
        TINY,
        "--odors",
        "mine/odors.csv",
        "--odor",
        "<b>x</b>",
        "--duration",
        20,
        "--out",
        "run",
    )
    assert "A level is 2 times the response" in done.stdout
    Path("mine/odors.csv").unlink()
    assert list(olfbulb.load("run").cells.input[:12]) == [2] * 6 + [0] * 6
    assert list(responses(experiment("run/experiment.yaml"))) == [2] * 6 + [0] * 6
    assert (
        experiment(
            "run/experiment.yaml", odor="guaiacol", settings={"odors.guaiacol": [1] * 12}
        ).odor_source
        is None
    )
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert "The odor &lt;b&gt;x&lt;/b&gt; is from" in page
    assert "<b>x" not in page


def test_the_command_prints_responses_as_the_file_has_them():
    Path("odors.csv").write_text(COLUMNS, encoding="utf-8")
    shown = json.loads(cli("odors", "odors.csv", "--json").stdout)
    assert (shown["glomeruli"], shown["odors"]["2-hexanone"]) == (4, [-0.125, None, 1, 0.001])
    assert "4 odor(s) in rows, and 100 glomeruli" in cli("odors").stdout


@needs_public_data
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_published_workbook_drives_the_ring_and_the_bulb_as_it_is():
    with pytest.raises(InputError, match="choose one with --sheet: GIA0512, GIA0513"):
        read_table(str(MA))
    table = read_table(str(MA), "GIA0512")
    assert table.responses.shape == (189, 102)
    assert table.responses[table.odors.index("HXH3"), 0] == pytest.approx(0.1264, abs=5e-5)
    assert {"HXH1", "ABE1", "ABE1 (2)"} < set(table.odors)
    for name in ("yu2013/small", "migliore2014/three-glomeruli"):
        settings = {"odor_table": {"file": MA, "sheet": "GIA0512"}, "connParams.reciprocal": None}
        circuit = build_circuit(with_table_odor(experiment(name, settings, odor="HXH3")))
        assert circuit.events["odor"].peak_ns.max() > 0


@needs_public_data
def test_the_authors_tables_load_by_name(monkeypatch):
    with pytest.raises(InputError, match="olfbulb data fetch"):
        read_table("input-odors.txt")
    monkeypatch.setenv("OLFBULB_DATA", str(PUBLIC / "modeldb"))
    name = "odors-forsim500-kensaku.txt"
    ring = read_table(name)
    assert_holds(
        ring, {str(n): row[::5] for n, row in enumerate(np.loadtxt(PUBLIC / "modeldb" / name))}
    )
    assert ring.responses.any(axis=1).sum() == 70
    built_in = experiment("yu2013/full")
    named = {tuple(responses(built_in.model_copy(update={"odor": n}))) for n in built_in.odors}
    assert {tuple(levels("yu2013/full", file=name, odor=n)[0]) for n in (14, 29, 39, 54)} == named
    natural = np.loadtxt(PUBLIC / "modeldb" / "input-odors.txt", usecols=range(1, 128))
    np.testing.assert_array_equal(read_table("input-odors.txt").responses, natural)
    assert natural.shape == (18, 127)
    found, _ = levels("migliore2014/three-glomeruli", file="input-odors.txt")
    assert found == pytest.approx([0.82, 1, 0.64], abs=0.005)
