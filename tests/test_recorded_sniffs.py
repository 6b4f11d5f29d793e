"""Sniff times from a file, and onsets from a breathing trace whose true onsets are known."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat
from support import DATA, TINY, experiment

from olfbulb.circuit import build_circuit
from olfbulb.config import resolve
from olfbulb.config.resolve import as_yaml
from olfbulb.errors import InputError
from olfbulb.report.setup_words import about_input

KEY = "stimSourceParams.sniffs.times_ms"
TIMES = [20.0, 145.5, 280.0, 1410.0]


def read(file, **options):
    return experiment(TINY, {KEY: str(file), **{f"{KEY}.{k}": v for k, v in options.items()}})


def times_in(text, encoding="utf-8", **options):
    Path("sniffs.csv").write_text(text, encoding)
    return read("sniffs.csv", **options).stimSourceParams["sniffs"].times_ms


@pytest.mark.parametrize(
    "text",
    [
        "20\n145.5\n280\n1410\n",
        "20,145.5,280,1410",
        "20 145.5 280 1410",
        "time_s\n0.02\n0.1455\n0.28\n1.41\n",
        "Zeit (s)\n0,02\n0,1455\n0,28\n1,41\n",
        "# onset (sec)\n2.0e-02\n1.455e-01\n2.8e-01\n1.41e+00\n",
        "Sniffs in seconds\n\nonset\n0.02\n0.1455\n0.28\n1.41\nRecorded on Monday\n",
        "A 2 s odor pulse\nonsetMs\n20\n145.5\n280\n1410\n",
        "onset (s);0,02;0,1455;0,28;1,41\n",
        ",onset_ms\n0,20\n1,145.5\n2,280\n3,1410\n",
        "1,20\n2,145.5\n3,280\n4,1410\n",
        "Mouse,3\nRate,1000\nsniff,onset,offset\n,s,s\n1,.02,.07\n2,.1455,.2\n3,.28,.3\n4,1.41,1.5\n",
        "time (ms)\tamplitude\tnote\n20\t1.2\tfirst\n145.5\t0.7\t\n280\t0.9\tok\n1,410\t1\t\n",
    ],
)
def test_times_are_read_from_text(text):
    assert times_in(text) == TIMES


def test_times_are_read_from_other_encodings_workbooks_and_arrays():
    assert times_in("Mäuse\ntime_s\n0.02\n0.1455\n0.28\n1.41\n", "utf-16") == TIMES
    seconds = np.array(TIMES) / 1000
    book = openpyxl.Workbook()
    for row in (["Mouse 3"], [], [None, "Onset (s)"], *([None, time] for time in seconds)):
        book.active.append(row)
    book.save("a.xlsx")
    np.save("a.npy", TIMES)
    np.savez("a.npz", onsets_s=seconds, rate=1000)
    savemat("a.mat", {"mouse": {"sniff_ms": TIMES}, "other": np.arange(7)})
    for file, options in (
        ("a.xlsx", {}),
        ("a.npy", {}),
        ("a.npz", {}),
        ("a.mat", {"sheet": "mouse"}),
    ):
        assert read(file, **options).stimSourceParams["sniffs"].times_ms == TIMES, file
    with pytest.raises(InputError, match=r"choose with 'sheet': mouse\.sniff_ms, other"):
        read("a.mat")


@pytest.mark.parametrize(
    ("text", "message", "cure"),
    [
        ("0.02\n0.1455\n0.28\n1.41\n", "looks like seconds; set 'unit' to s", {"unit": "s"}),
        ("t_ms\n0.02\n0.1455\n0.28\n1.41\n", "looks like seconds", {"unit": "s"}),
        ("time_s\n20\n145.5\n280\n1410\n", "135 s apart|134 s apart", {"unit": "ms"}),
        (
            "a,b\n20,70\n145.5,200\n280,300\n1410,1500\n",
            "'time_column': a, b",
            {"time_column": "a"},
        ),
        ("ms\n-300\n-80\n45.5\n180\n1310\n", "set 'zero_ms'", {"zero_ms": -100}),
        (
            "0,02\n0,1455\n0,28\n1,41\n",
            "one number or two; .*'decimal'",
            {"decimal": "comma", "unit": "s"},
        ),
        ("frame\n20\n145\n280\n", "neither in s nor in ms", None),
        ("ms\n20\n280\n145.5\n", r"145\.5 follows 280", None),
        ("ms\n20\n145.5\n2B0\n1410\n", "row 4, column 1: '2B0' is not a number", None),
        ("interval_ms\n120\n130\n140\n", "no column of rising onset times", None),
        ("time_ms\n#DIV/0!\n145.5\n280\n", "row 2, column 1: '#DIV/0!' is not a number", None),
        ("n,onset\n1,20 ms\n2,145 ms\n3,280 ms\n", "'20 ms' is not a number", None),
        ("ms\nabout 20\n145\n280\n", "'about 20' is not a number", None),
        ("time\n", "holds no numbers", None),
        ("", "is empty", None),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cure(text, message, cure):
    with pytest.raises(InputError, match=rf"times_ms: sniffs\.csv.*({message})"):
        times_in(text)
    if cure:
        assert times_in(text, **cure) == TIMES


def test_a_stored_experiment_needs_no_file_and_sniffs_at_those_times():
    Path("lab").mkdir()
    Path("lab/sniffs.csv").write_text("time_s\n0.02\n0.1455\n0.28\n1.41\n")
    Path("lab/mine.yaml").write_text(
        f"extends: {TINY}\nstimSourceParams: {{sniffs: {{times_ms: sniffs.csv}}}}\n"
    )
    Path("stored.yaml").write_text(as_yaml(resolve("lab/mine.yaml")))
    Path("lab/sniffs.csv").unlink()
    stored = resolve("stored.yaml")
    assert build_circuit(stored).sniffs.time_ms.tolist() == TIMES[:3]
    assert stored.model_hash() == experiment(TINY, {KEY: TIMES}).model_hash()
    assert "4 sniff(s) are from sniffs.csv" in about_input(stored.input_facts())[0]
    assert experiment("stored.yaml", {KEY: [5]}).sniff_source is None
    Path("other.csv").write_text("ms\n7\n300\n")
    assert experiment("stored.yaml", {KEY: "other.csv"}).stimSourceParams["sniffs"].times_ms == [
        7,
        300,
    ]


def breathing(noise, drift, step_ms=1.0):
    """Slow breaths and a bout of fast ones: in, out with the same volume, and a pause."""
    random = np.random.default_rng(1)
    periods = np.concatenate(
        [random.uniform(*ms, 12) for ms in ((300, 450), (90, 130), (300, 450))]
    )
    onsets = 200 + np.concatenate([[0], np.cumsum(periods[:-1])])
    time = np.arange(0, onsets[-1] + 400, step_ms)
    flow = drift * np.sin(time / 2500) + 3 + random.normal(0, noise, len(time))
    for onset, period in zip(onsets, periods, strict=True):
        phase = (time - onset) / min(0.8 * period, 200)
        flow += random.uniform(0.7, 1.3) * np.sin(2 * np.pi * phase) * ((phase > 0) & (phase < 1))
    return onsets, time, flow


def trace_text(header, *columns):
    rows = (",".join(f"{value:.6g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    ("noise", "drift", "step_ms", "within_ms"), [(0, 0, 1, 3), (0.1, 0.3, 1, 8), (0.02, 0, 5, 5)]
)
def test_every_inhalation_in_a_trace_is_found(noise, drift, step_ms, within_ms):
    onsets, time, flow = breathing(noise, drift, step_ms)
    found = times_in(trace_text("time (s),flow (ml/s)", time / 1000, flow))
    np.testing.assert_allclose(found, onsets, atol=within_ms)
    assert "36 sniff(s)" in read("sniffs.csv").sniff_source["sniffs"]


def test_slow_breaths_are_not_taken_for_the_baseline():
    found = read(DATA / "cases" / "slow-breathing.csv").stimSourceParams["sniffs"].times_ms
    np.testing.assert_allclose(found, 1000 + 5000 * np.arange(12), atol=20)  # one sample


def test_a_noisy_trace_is_smoothed_as_much_as_it_needs():
    onsets, time, flow = breathing(0.2, 0)
    np.testing.assert_allclose(times_in(trace_text("t_ms,flow", time, flow)), onsets, atol=20)


def test_the_threshold_is_asked_for_where_it_decides_what_is_a_breath():
    time = np.arange(0, 4000, 2.0)
    depth = np.where(time // 400 % 2, 0.3, 1)
    text = trace_text("t_ms,flow", time + 200, depth * np.sin(2 * np.pi * (time / 400 - 0.5)))
    with pytest.raises(InputError, match=r"not clear: 10 rise .* 5 past 0\.45.*'threshold'"):
        times_in(text)
    np.testing.assert_allclose(times_in(text, threshold=0.5), np.arange(400, 4000, 800), atol=15)
    np.testing.assert_allclose(times_in(text, threshold=0.2), np.arange(400, 4001, 400), atol=15)


def test_the_direction_of_inhalation_is_named_or_asked_for():
    _, time, flow = breathing(0.02, 0, 4)
    by_flow = times_in(trace_text("t_ms,flow", time, flow))
    for text, options in (
        (trace_text("t_ms,Pressure (Pa)", time, -flow), {}),
        (trace_text("t_ms,pressure", time, flow), {"inhalation": "positive"}),
        (trace_text("t_ms,valve,flow", time, time > 500, flow), {}),
        (trace_text("flow", flow), {"sample_rate_hz": 250}),
    ):
        assert times_in(text, **options) == by_flow
    noise = np.random.default_rng(1).normal(size=len(time))
    for text, message in (
        (trace_text("t_ms,ch1", time, flow), "which way inhalation goes"),
        (trace_text("t_ms,thermistor", time, flow), "no flow or pressure"),
        (trace_text("t,flow", time / 1000, flow), "looks like seconds"),
        (trace_text("flow", flow), "'sample_rate_hz'"),
        (trace_text("t_ms,flow", time, noise), "noise or hum"),
        (trace_text("t_ms,flow", time, 0 * flow), "has 0 inhalation"),
        (trace_text("t_ms,flow", time + 900 * (time > 2000), flow), "no samples for 904 ms"),
    ):
        with pytest.raises(InputError, match=message):
            times_in(text)
