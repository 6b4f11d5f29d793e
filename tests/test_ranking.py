"""The slice studies' protocols and the ranking's score, for our cells and for anyone's."""

import json
import math

import numpy as np
import pandas as pd
import pytest
import sciunit
from support import PUBLIC, cli, needs_public_data

import olfbulb
from olfbulb import checks
from olfbulb.errors import InputError
from olfbulb.fitting import ranking
from olfbulb.mechanisms.fused import to_ten_digits

# The ranking's rows for the papers' cells: Birgiolas 2019, github.com/JustasB/OlfactoryBulb.
# fmt: off
RING_GRANULE = {
    "rest_mv": 3.204, "input_resistance_megohm": 1.506, "time_constant_ms": -0.098,
    "capacitance_pf": -2.298, "rebound": 0, "rheobase_pa": -0.601, "threshold_mv": 2.067,
    "amplitude_mv": 0.374, "half_width_ms": 6, "accommodation_hz": -6, "gain_hz_per_na": -1.545,
    "adp_depth_mv": 5.904, "adp_time_ms": -1.676,
}
RING_MITRAL = {
    "rest_mv": 0.459, "input_resistance_megohm": -0.722, "time_constant_ms": -1.237,
    "capacitance_pf": -0.442, "rebound": 0, "rheobase_pa": 0.938, "threshold_mv": -0.316,
    "peak_mv": 2.64, "amplitude_mv": 2.807, "half_width_ms": 2.871, "ahp_mv": -0.562,
    "ahp_time_ms": -0.107, "interval_cv": -1.15, "accommodation_hz": -0.114,
    "accommodation_time_ms": 2.949, "gain_hz_per_na": 1.895,
}
# fmt: on
THEIR_NAMES = {
    "RestingVoltage": "rest_mv",
    "InputResistance": "input_resistance_megohm",
    "MembraneTimeConstant": "time_constant_ms",
    "CellCapacitance": "capacitance_pf",
    "SagVoltage": "sag_mv",
    "ReboundSpiking": "rebound",
    "Rheobase": "rheobase_pa",
    "SpikeThreshold": "threshold_mv",
    "SpikePeak": "peak_mv",
    "SpikeAmplitude": "amplitude_mv",
    "SpikeHalfWidth": "half_width_ms",
    "AfterHyperpolarizationAmplitude": "ahp_mv",
    "AfterHyperpolarizationTime": "ahp_time_ms",
    "ISICV": "interval_cv",
    "SpikeAccommodation": "accommodation_hz",
    "SpikeAccommodationTimeConstant": "accommodation_time_ms",
    "FISlope": "gain_hz_per_na",
    "AfterDepolarizationDepth": "adp_depth_mv",
    "AfterDepolarizationTime": "adp_time_ms",
}


def as_ranked(cell):
    """The ring's cell as the ranking has it: its leak reverses at -65 mV, and it rests lower."""
    changes = {"rest_mv": None, "secs.*.mechs.pas.e": -65}
    return olfbulb.Experiment(
        "yu2013",
        {f"cellParams.{cell}.{key}": value for key, value in changes.items()}
        | {"connParams.reciprocal": None},
    )


@pytest.mark.parametrize(
    ("cell", "row"),
    [("granule", RING_GRANULE), pytest.param("mitral", RING_MITRAL, marks=pytest.mark.slow)],
)
def test_the_rings_cells_get_the_z_that_the_ranking_has(cell, row):
    suite = checks.ranking(cell)
    scores = suite.judge(checks.Model(as_ranked(cell)))
    z = {each.test.name: each.score for each in scores.values.flat}
    assert z.keys() == {*row, "sag_mv"}
    assert {name: z[name] for name in row} == pytest.approx(row, abs=0.5)
    assert checks.ranking_score(scores.values.flat) == pytest.approx(ranking.score(row), abs=0.3)


def test_the_published_scores_follow_from_the_published_z():
    assert ranking.score(RING_GRANULE | {"sag_mv": 2.949}) == pytest.approx(11.60, abs=0.005)
    assert ranking.score(RING_MITRAL) == pytest.approx(6.36, abs=0.005)


@needs_public_data
def test_the_studies_have_every_measurement_of_the_ranking():
    table = pd.read_csv(PUBLIC / "animals" / "cell-measurements.csv")
    theirs = {
        (row.cell, row.source.replace("(", "").rstrip(")"), THEIR_NAMES[row.test]): row[-3:]
        for row in table.itertuples()
    }
    assert theirs == {
        (cell, name, feature): tuple(observed)
        for cell in ("mitral", "tufted", "granule")
        for name, study in ranking.studies_of(cell).items()
        for feature, observed in study.measured.items()
    }


class IntegrateAndFire(sciunit.Model, checks.TakesStudies):
    """100 MΩ and 20 ms, from -70 mV to a threshold at -55. Its spike is a triangle of 2 ms."""

    def step(self, cell, celsius, amp_na, step_ms, after_ms):
        if cell != "tufted":
            raise checks.NotRun(f"It has no {cell} cell.")
        time, drive = np.arange(0, step_ms + after_ms + 0.01, 0.02), round(100 * amp_na, 9)
        if drive <= 15:
            charged = -np.expm1(-np.minimum(time, step_ms) / 20)
            v = -70 + drive * charged * np.exp(-(time - step_ms).clip(0) / 20)
        else:
            rise = 20 * math.log(drive / (drive - 15))
            phase = time % (rise + 2)
            spike = np.interp(phase - rise, [0, 1, 2], [-55, 25, -70])
            v = np.where(phase < rise, -70 - drive * np.expm1(-phase / 20), spike)
        return checks.Response(time, {"soma": v})

    def clamp(self, cell, celsius, mv, duration_ms):
        return (mv + 70) / 100


def test_anyones_model_gets_the_features_of_its_closed_form():
    model, studies = IntegrateAndFire(), ranking.studies_of("tufted")
    found = model.repeat("tufted", studies)["Burton and Urban 2014"]
    at_200_pa = 1000 / (20 * math.log(4) + 2)
    expected = {
        "rest_mv": -70,
        "input_resistance_megohm": 100,
        "time_constant_ms": 20,
        "capacitance_pf": 200,
        "rebound": 0,
        "rheobase_pa": 150,
        "threshold_mv": -55,
        "amplitude_mv": 80,
        "half_width_ms": 0.5 + 40 / 95,
        "ahp_mv": 15,
        "ahp_time_ms": 87.5 / 95,
        "gain_hz_per_na": at_200_pa / 0.05,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.03)
    assert found["interval_cv"] < 0.001

    score = checks.ranking("tufted").judge(model)[model, "input_resistance_megohm"]
    weighted = (28 * (100 - 111.8) / 51.6 + 6 * (100 - 89.8) / 34.8) / 34
    assert score.score == pytest.approx(weighted, abs=1e-3)
    lacking = checks.ranking("granule").judge(model)
    assert "It has no granule cell" in str(lacking)
    assert math.isnan(checks.ranking_score(lacking[model]))


def test_a_protocol_that_fails_counts_as_6_whatever_the_other_studies_give():
    studies = ranking.studies_of("mitral")
    values = {"Burton and Urban 2014": math.nan, "Yu et al. 2015": 0}
    assert ranking.z_of_test(studies, "half_width_ms", values) == 6


def test_a_cell_that_never_fires_fails_the_tests_of_spikes():
    silenced = "cellParams.granule.secs.*.mechs.na.gbar=0"
    coarse = "dt=0.25"
    done = cli("rank-cell", "yu2013", "granule", "--set", silenced, "--set", coarse, "--json")
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["z"]["half_width_ms"] == found["z"]["rheobase_pa"] == 6
    assert abs(found["z"]["input_resistance_megohm"]) < 2


def test_a_population_with_no_studies_is_refused():
    with pytest.raises(InputError, match="granule"):
        olfbulb.rank_cell("yu2013", "granule", kind="granul")


def test_tables_are_rounded_as_printing_rounds():
    values = np.append(10 ** np.random.default_rng(1).uniform(-16, 0, 20_000), [0, 1, 0.1, 1e-5])
    assert to_ten_digits(values).tolist() == [float(f"{each:.10g}") for each in values]


def test_a_model_that_extends_another_built_in_one_is_judged_as_itself():
    assert checks.Model("mouse/glomerulus").built_in == "mouse"
