"""One family of steps into a passive cell, saved in many ways, reads as its closed form."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pynwb
import pytest
from abf_files import RAMP, STEP, write_abf
from pydantic import ValidationError
from pynwb import icephys
from scipy.io import savemat

from olfbulb.errors import InputError
from olfbulb.readers.current_clamp import read_sweeps, sweeps
from olfbulb.schema.current_clamp import RecordingFile

T = np.arange(320) * 0.25
STEPS = np.array([-0.05, 0.025, 0.1])
NA = STEPS[:, None] * ((T >= 10) & (T < 50))
PA = NA * 1000


def charged(start_ms):
    return 1 - np.exp(-np.maximum(T - start_ms, 0) / 8)


MV = -65 + 200 * STEPS[:, None] * (charged(10) - charged(50))  # 200 megohms, 8 ms
TIMED = {"step_start_ms": 10, "step_ms": 40}
STEPPED = TIMED | {"steps_na": STEPS.tolist()}
PAIRS = [each for pair in zip(MV, PA, strict=True) for each in pair]
LONG = [np.repeat([0, 1, 2], len(T)), np.tile(T, 3), MV.ravel(), PA.ravel()]
ATF = (
    'ATF\t1.0\n3\t7\n"AcquisitionMode=Episodic Stimulation"\n"SweepStartTimesMS=0.000,80.000"\n'
    '"Signals="' + '\t"IN 0"\t"IN 1"' * 3 + '\n"Time (s)"'
) + "".join(f'\t"Trace #{n} (mV)"\t"Trace #{n} (pA)"' for n in (1, 2, 3))


def read(path, **keys):
    return read_sweeps(RecordingFile(file=str(path), **keys))


def table(folder, header, columns):
    mark = next((mark for mark in "\t;" if mark in header), ",")
    body = "\n".join(mark.join(f"{x:.8g}" for x in row) for row in zip(*columns, strict=True))
    path = folder / "cell.csv"
    path.write_text(f"{header}\n{body.replace('.', ',') if mark == ';' else body}\n")
    return path


def assert_right(found, which=(0, 1, 2), mv=1e-4, na=1e-7):
    for sweep, place in zip(found, which, strict=True):
        np.testing.assert_allclose(sweep.time_ms, T, atol=1e-6)
        np.testing.assert_allclose(sweep.v_mv, MV[place], atol=mv)
        np.testing.assert_allclose(sweep.injected_na, NA[place], atol=na)


LAYOUTS = {
    "steps in headings": (
        "Time (ms),-50 pA,25 pA,100 pA",
        [T, *MV],
        TIMED | {"voltage_unit": "mv"},
    ),
    "olfbulb cell": ("time_ms,-0.05 nA (mV),0.025 nA (mV),0.1 nA (mV)", [T, *MV], TIMED),
    "steps and units": ("t_s,V_-50pA_mV,0.025 nA (mV),I=+100 pA [mV]", [T / 1e3, *MV], TIMED),
    "row of units": ("Cell 3\nTime;minus 50 pA;25 pA;0,1 nA\ns;V;V;V", [T / 1e3, *MV / 1e3], TIMED),
    "bare steps": (
        "time_ms,-0.05,0.025,0.1",
        [T, *MV],
        TIMED | {"voltage_unit": "mV", "current_unit": "nA"},
    ),
    "no headings": ("", [T, *MV], STEPPED | {"time_unit": "ms", "voltage_unit": "mV"}),
    "no times": ("a (mV),b (mV),c (mV)", MV, STEPPED | {"sample_rate_hz": 4000}),
    "savetxt": ("# time_ms,v1_mV,v2_mV,v3_mV", [T, *MV], STEPPED),
    "index": (",timeMs,a_mV,b_mV,c_mV", [np.arange(len(T)), T, *MV], STEPPED),
    "step at zero": ("ms,mV,mV,mV", [T - 10, *MV], STEPPED | {"step_start_ms": 0}),
    "own times": ("t (s),Vm (mV)," * 3, [x for v in MV for x in (T / 1e3, v)], STEPPED),
    "pairs": ("time_ms" + ",sweep_1_mV,sweep_1_pA" * 3, [T, *PAIRS], {}),
    "pairs by name": (
        "time,V1,I1,V2,I2,V3,I3",
        [T, *PAIRS],
        {"time_unit": "ms", "voltage_unit": "mV", "current_unit": "pA"},
    ),
    "another column": (
        "t_ms,Vm 1 (mV),Vm 2 (mV),Vm 3 (mV),bath",
        [T, *MV, T * 0 + 33],
        STEPPED | {"voltage_channel": "vm"},
    ),
    "long": ("Sweep,Time,Voltage (mV),Current,bath\n-,ms,-,[pA],-", [*LONG, LONG[0] * 0 + 33], {}),
    "long on one clock": ("sweep,t_ms,v_mV", [LONG[0], LONG[1] + 5000 * LONG[0], LONG[2]], STEPPED),
    "long with levels": ("t_ms,v_mV,step_nA", [*LONG[1:3], np.repeat(STEPS, len(T))], TIMED),
    "axon text": (ATF, [T / 1e3, *PAIRS], {}),
}


@pytest.mark.parametrize(("header", "columns", "keys"), LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(tmp_path, header, columns, keys):
    assert_right(read(table(tmp_path, header, columns), **keys))


def test_workbooks_and_arrays(tmp_path):
    frame = pd.DataFrame(dict(zip(["sweep", "time_ms", "v_mV", "i_pA"], LONG, strict=True)))
    frame.assign(sweep=[f"s{n}" for n in LONG[0]], cell="MC").to_excel(tmp_path / "a.xlsx")
    arrays = {"time_s": T / 1000, "v_mV": MV, "current_nA": NA.T, "rate": 4000}
    savemat(tmp_path / "a.mat", {"cell": arrays})
    np.savez(tmp_path / "a.npz", **arrays)
    for name in ("a.xlsx", "a.mat", "a.npz"):
        assert_right(read(tmp_path / name))
    np.save(tmp_path / "a.npy", MV)
    assert_right(read(tmp_path / "a.npy", sample_rate_hz=4000, voltage_unit="mV", **STEPPED))


def test_sweeps_are_chosen_by_name_or_else_by_number(tmp_path):
    path = table(tmp_path, *LAYOUTS["long"][:2])
    assert_right(read(path, sweeps=[2, 0]), (2, 0))
    path = table(tmp_path, "t_ms,a_mV,b_mV,c_mV", [T, *MV])
    found = read(path, sweeps=[3, "A_mV"], steps_na=[0.1, -0.05], **TIMED)
    assert [sweep.name for sweep in found] == ["c_mV", "a_mV"]
    assert_right(found, (2, 0))


def test_junction_holding_and_a_shorter_sweep(tmp_path):
    path = table(tmp_path, "t_ms,a_mV,b_mV", [T, MV[2], np.where(T < 60, MV[1], np.nan)])
    whole, short = read(path, steps_na=[0.1, 0.025], junction_mv=13, holding_na=-0.02, **TIMED)
    assert (whole.v_mv[0], whole.injected_na[0]) == (-78, -0.02)
    assert whole.injected_na.max() == pytest.approx(0.08)
    assert len(short.time_ms) == len(short.v_mv) == len(short.injected_na) == 240


SQUARE = -70 + 200 * NA[2] + 0.2 * np.sin(7 * T)
PLAIN = ("t_ms,v_mV,i_pA", [T, MV[2], PA[2]])
REFUSED = [
    ("time,v_mV,i_pA", PLAIN[1], {}, "unit of its time; give 'time_unit'"),
    ("t_ms,V,i_pA", PLAIN[1], {}, "unit of its voltage; give 'voltage_unit'"),
    ("t_ms,v_mV,I", PLAIN[1], {}, "unit of its current; give 'current_unit'"),
    ("t_ms,1,2,3", [T, *MV], {"voltage_unit": "mV"}, "what current was injected; give 'steps_na'"),
    ("t_ms,100 pA (mV)", [T, MV[2]], {}, "when its step of 0.1 nA is; give 'step_start_ms'"),
    ("v_mV,i_pA", PLAIN[1][1:], {}, "'sample_rate_hz'"),
    (*PLAIN, {"time_unit": "s"}, "a sample every 250 ms"),
    (PLAIN[0], [T / 1e3, MV[2], PA[2]], {}, "would last 0.07975 ms"),
    (*PLAIN, {"voltage_unit": "V"}, "no membrane potential"),
    (PLAIN[0], [T, MV[2] / 1e3, PA[2]], {}, "no membrane potential"),
    (*PLAIN, {"current_unit": "nA"}, "would be 100 nA"),
    (PLAIN[0], [T, MV[2], NA[2]], {}, "would be 0.0001 nA"),
    (*PLAIN, TIMED, "has its own current"),
    (*PLAIN, STEPPED, "3 steps for 1 sweeps"),
    (*PLAIN, TIMED | {"steps_na": 0.1, "step_ms": 400}, "does not hold a step from 10 to 410"),
    (*PLAIN, {"sweeps": 2}, "unknown sweep '2'"),
    ("t_ms,step-100pA (mV)", [T, MV[2]], TIMED | {"steps_na": -0.1}, "against its current"),
    ("t_ms,a_mV,b_mV,i_pA", [T, *MV[:2], PA[0]], {}, "do not pair up"),
    (PLAIN[0], [T, np.where(T == 1, np.nan, MV[2]), PA[2]], {}, "no voltage at sample 5"),
    (PLAIN[0], [np.where(T, T, np.nan), MV[2], PA[2]], {}, "no time at sample 1"),
    (PLAIN[0], [T.round(), MV[2], PA[2]], {}, "does not rise at sample 2"),
    ("t_ms,Trace 1 (pA),Trace 2 (pA)", [T, *PA[:2]], {}, "voltage-clamp"),
    ("t_ms,-60 mV,-50 mV", [T, *PA[:2]], {}, "voltage-clamp"),
    (PLAIN[0], [T, SQUARE, np.gradient(SQUARE) * 50], {}, "voltage-clamp"),
]


@pytest.mark.parametrize(("header", "columns", "keys", "why"), REFUSED, ids=[r[3] for r in REFUSED])
def test_what_is_in_doubt_or_impossible_is_refused(tmp_path, header, columns, keys, why):
    with pytest.raises(InputError, match=f"cell.csv.*{why}"):
        read(table(tmp_path, header, columns), **keys)


def test_steps_need_their_times():
    with pytest.raises(ValidationError, match="needs both 'step_start_ms' and 'step_ms'"):
        RecordingFile(file="cell.csv", steps_na=[0.1], step_ms=500)


@pytest.mark.parametrize("name", ["a.csv", "a.abf", "a.nwb"])
def test_missing_and_damaged_files(tmp_path, name):
    with pytest.raises(InputError, match=f"{name}: cannot be read"):
        read(tmp_path / name)
    (tmp_path / name).write_text("ABF2 and no more")
    with pytest.raises(InputError, match=name):
        read(tmp_path / name)


# Clampex holds for the first 64th of a sweep, which is 5 samples here.
EPOCHS = [(STEP, 0, 0, 35), (STEP, -50, 75, 160)]


def test_abf_with_a_recorded_current_or_a_protocol(tmp_path, monkeypatch):
    path, voltage = tmp_path / "a.abf", ("IN 0", "mV", MV)
    write_abf(path, [("I", "pA", PA), voltage, ("TTL", "V", NA)], 250)
    assert_right(read(path), mv=0.002, na=1e-5)
    for indexed in (True, False):
        write_abf(path, [voltage], 250, epochs=EPOCHS, indexed=indexed)
        assert_right(read(path, sweeps=[2, 3]), (1, 2), mv=0.002)
    monkeypatch.setattr(sweeps, "MAX_SAMPLES", 500)
    with pytest.raises(InputError, match="limit of 500 samples"):
        read(path)


def test_abf_that_leaves_a_doubt(tmp_path):
    path, voltage = tmp_path / "a.abf", ("IN 0", "mV", MV)
    write_abf(path, [voltage], 250, epochs=[(RAMP, 0, 50, 160)])
    with pytest.raises(InputError, match="more than plain steps"):
        read(path)
    write_abf(path, [("IN 2", "mV", MV - 5), voltage], 250)
    with pytest.raises(InputError, match=r"'voltage_channel'.*IN 2"):
        read(path)
    assert_right(read(path, voltage_channel="in 0", **STEPPED), mv=0.002)
    for channels in ([("IN 0", "pA", PA)], [("I", "pA", PA), voltage]):
        write_abf(path, channels, 250, "mV", EPOCHS)
        with pytest.raises(InputError, match="voltage-clamp"):
            read(path)


def write_nwb(path, in_table=False, electrodes=("soma",), clamped=False, thinned=1, **more):
    file = pynwb.NWBFile("steps", "cell", datetime(2024, 1, 1, tzinfo=UTC))
    device = file.create_device(name="amplifier")
    kinds = (icephys.CurrentClampSeries, icephys.CurrentClampStimulusSeries)
    if clamped:
        kinds = (icephys.VoltageClampSeries, icephys.VoltageClampStimulusSeries)
    for shift, name in enumerate(electrodes):
        electrode = file.create_icephys_electrode(name=name, description="", device=device)
        for n in range(3):
            shared = {"electrode": electrode, "gain": 1.0, "starting_time": 5.0 * n}
            shared |= {} if in_table else {"sweep_number": np.uint32(9 + n)}
            stored = {"data": MV[n] + 60 + shift, "conversion": 1e-3, "offset": -0.06}
            response = kinds[0](name=f"{name} {n}", rate=4e3, **stored, **shared, **more)
            stored = {"data": PA[n, ::thinned], "conversion": 1e-12, "rate": 4e3 / thinned}
            stimulus = kinds[1](name=f"to {name} {2 - n}", **stored, **shared)
            if in_table:
                file.add_intracellular_recording(
                    electrode=electrode, stimulus=stimulus, response=response
                )
            else:
                file.add_acquisition(response)
                file.add_stimulus(stimulus)
    with pynwb.NWBHDF5IO(path, "w") as opened:
        opened.write(file)
    return path


def test_nwb_by_its_table_or_by_sweep_numbers(tmp_path):
    assert_right(read(write_nwb(tmp_path / "a.nwb", in_table=True)))
    path = write_nwb(tmp_path / "b.nwb", electrodes=("soma", "dendrite"), thinned=2)
    with pytest.raises(InputError, match=r"'voltage_channel'.*dendrite"):
        read(path)
    assert_right(read(path, voltage_channel="soma", sweeps=[9, 11]), (0, 2))


def test_nwb_bias_current_is_injected_too(tmp_path):
    path = write_nwb(tmp_path / "a.nwb", bias_current=-2e-11)
    np.testing.assert_allclose(read(path)[2].injected_na, NA[2] - 0.02, atol=1e-7)
    assert_right(read(path, holding_na=0))


def test_nwb_in_voltage_clamp_is_refused(tmp_path):
    with pytest.raises(InputError, match="voltage-clamp"):
        read(write_nwb(tmp_path / "a.nwb", clamped=True))
