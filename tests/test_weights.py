"""Learned networks as weight files: the same as their run, or refused by name."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import DATA, PUBLIC, TINY, TINY_BULB, assert_same_results, cli, experiment, simulate

import olfbulb
from olfbulb.circuit import build_circuit
from olfbulb.config.trainings import Training, trainings
from olfbulb.errors import InputError
from olfbulb.execution.plan import with_digests
from olfbulb.execution.training import train
from olfbulb.results import load_learned

SAMPLE = DATA / "weights1" / "ring.npz"  # of RING, by the first release with weight files
RING = DATA / "format2" / "ring-finished"
PHANTOMS = {"connParams.reciprocal.phantoms": {"enabled": True, "fill_to": 3}}


def circuit(source, weights, settings=None):

    chosen = experiment(source, settings, weights_from=str(weights))
    learned = load_learned(chosen.weights_from)
    return build_circuit(with_digests(chosen, learned), learned)


def assert_same_start(first, second):
    for name in ("dendrite_cell", "spine_cell", "distance_um", "spine_loc"):
        np.testing.assert_array_equal(getattr(first.synapses, name), getattr(second.synapses, name))
    for half, states in first.states.items():
        np.testing.assert_array_equal(states.initial, second.states[half].initial)
        np.testing.assert_array_equal(states.peak_ns, second.states[half].peak_ns)


def rewritten(path, **changes):
    with np.load(SAMPLE) as saved:
        np.savez(path, **(dict(saved) | changes))
    return path


@pytest.mark.parametrize(("source", "settings"), [(TINY, {}), (TINY_BULB, PHANTOMS)])
def test_a_file_starts_the_same_run_as_its_folder_on_one_rank_and_two(source, settings):
    trained = simulate(source, "trained", settings, seed=3)
    olfbulb.export("weights", trained, out="learned.npz")
    again = {**settings, "seed": 4, "duration": 100}
    first = simulate(source, "folder", again, weights_from="trained")
    for half in ("excitatory", "inhibitory"):
        assert not trained.weights(half).iloc[0].equals(trained.weights(half).iloc[-1])
        assert first.weights(half).iloc[0].tolist() == trained.weights(half).iloc[-1].tolist()
    shutil.rmtree("trained")
    for ranks in (1, 2):
        simulate(source, f"file{ranks}", again, ranks, weights_from="learned.npz")
        assert_same_results("folder", f"file{ranks}")


@pytest.mark.parametrize(
    "run", [RING, DATA / "format1/ring-finished", DATA / "format1/bulb-finished"]
)
def test_the_runs_of_earlier_releases_become_files(run):
    assert cli("export", "weights", run, "--out", "learned.npz").returncode == 0
    stored = run / "experiment.yaml"
    assert_same_start(circuit(stored, run), circuit(stored, "learned.npz"))


def test_a_stored_file_of_format_1_opens_whole():
    stored = RING / "experiment.yaml"
    assert_same_start(circuit(stored, RING), circuit(stored, SAMPLE))
    (stage,) = load_learned(str(SAMPLE)).history
    assert (
        stage["synaptic_spikes"]["excitatory"]
        == olfbulb.load(RING).synapses.excitatory_spikes.sum()
    )
    assert [phase["duration_ms"] for phase in stage["phases"]] == [120]


def test_drawn_peaks_stay_with_their_synapses_under_another_seed():
    varied = {"connParams.reciprocal.inhibitory.peak_sd": 0.3, "duration": 5}
    simulate(TINY, "trained", varied, seed=3)
    before = build_circuit(experiment(TINY, varied, seed=3)).states["inhibitory"].peak_ns
    after = circuit(TINY, "trained", varied | {"seed": 4}).states["inhibitory"].peak_ns
    assert before.std() > 0
    np.testing.assert_array_equal(before, after)


def test_another_network_is_refused_by_the_key_that_differs():
    with pytest.raises(InputError, match=r"another network: popParams\.mitral differs"):
        circuit(TINY, SAMPLE)
    with pytest.raises(InputError, match="another network: wiring_seed differs"):
        circuit(RING / "experiment.yaml", SAMPLE, {"wiring_seed": 99})


def test_a_wiring_that_does_not_come_out_the_same_is_refused():
    about = json.loads(np.load(SAMPLE)["about"].item()) | {"wiring_seed": 99}
    path = rewritten("other.npz", about=np.array(json.dumps(about).encode()))
    with pytest.raises(InputError, match=r"another wiring .* the checksums differ"):
        circuit(RING / "experiment.yaml", path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format_version": 2}, "has format 2, and this olfbulb reads up to 1"),
        ({"inhibitory_state": np.array([1], np.int16)}, "lacks a state for each synapse"),
        ({"inhibitory_state": np.array([0.5] * 4)}, "is damaged"),
        ({"about": np.array([{"needs": "pickle"}])}, "is damaged"),
        ({"about": np.array(b"{}")}, "is damaged"),
    ],
)
def test_a_newer_or_edited_file_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        circuit(RING / "experiment.yaml", rewritten("edited.npz", **changes))


def test_damage_anywhere_is_refused_or_harmless():
    whole, good, refused = SAMPLE.read_bytes(), load_learned(str(SAMPLE)), 0
    places = range(0, len(whole), 7)
    flipped = [whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :] for at in places]
    for damaged in [*flipped, *(whole[:at] for at in places[::20])]:
        Path("damaged.npz").write_bytes(damaged)
        try:
            found = load_learned("damaged.npz")
        except InputError:
            refused += 1
        else:  # such as a date in the archive's index
            assert (found.digest, found.history) == (good.digest, good.history)
    assert refused > 0.9 * len(flipped)


def test_other_files_are_refused_as_such():
    np.savez("odors.npz", levels=[1, 2])
    Path("weights.h5").touch()
    np.savez_compressed("huge.npz", about=np.zeros(201_000_000, np.uint8))
    for name, message in {
        "odors.npz": "is no weight file",
        "weights.h5": "a run's folder, a weight file",
        "huge.npz": "over the limit",
        "absent.npz": "no such file",
    }.items():
        with pytest.raises(InputError, match=message):
            load_learned(name)


def test_a_file_is_not_replaced_unasked():
    Path("learned.npz").write_text("mine")
    with pytest.raises(InputError, match="overwrite"):
        olfbulb.export("weights", RING, out="learned.npz")
    assert Path("learned.npz").read_text() == "mine"


def test_the_learned_networks_are_listed_with_how_they_were_made():
    listed = json.loads(cli("list", "--json").stdout)["learned"]
    assert listed["yu2013/demo:octanal"]["description"].startswith("10 s of the odor 'octanal'")
    assert {"yu2013/full:octanal", "migliore2014/glomerulus:strong"} < listed.keys()
    needy = [name for name, told in listed.items() if "data fetch" in told["description"]]
    assert needy == ["migliore2014/full:mint"]  # the others fit without any download
    assert all(trainings()[name].path.stat().st_size < 1_200_000 for name in listed)


@pytest.mark.parametrize(
    "name",
    [
        name if "full" not in name else pytest.param(name, marks=pytest.mark.slow)
        for name, training in trainings().items()
        if training.path.exists()
    ],
)
def test_a_learned_network_fits_its_experiment(name, monkeypatch):
    training = trainings()[name]
    if "realgloms.txt" in training.data:
        with pytest.raises(InputError, match="olfbulb data fetch"):
            circuit(training.experiment, name)
        if not PUBLIC.is_dir():
            pytest.skip("its glomeruli are not ours to ship")
        monkeypatch.setenv("OLFBULB_DATA", str(PUBLIC / "modeldb"))
    built = circuit(training.experiment, name)
    chosen, last = experiment(training.experiment), load_learned(name).history[-1]
    rule = chosen.rules["reciprocal"]
    assert (
        last["peaks_ns"]["reciprocal"]["inhibitory"] == chosen.synapse(rule, "inhibitory").peak_ns
    )
    curve = chosen.synapse(rule, "inhibitory").learning
    weights = 1 / (1 + np.exp((curve.half - built.states["inhibitory"].initial) / curve.slope))
    assert weights.mean() == pytest.approx(last["mean_weights"]["inhibitory"], rel=1e-4)


def test_the_learned_bulb_counted_about_as_many_spikes_as_the_paper():
    # Migliore et al. 2014, Methods: 745,104,507 at 707,216 reciprocal synapses, in 40 s.
    learned = load_learned("migliore2014/full:mint")
    legs = learned.history[:8]
    assert sum(phase["duration_ms"] for leg in legs for phase in leg["phases"]) == 40_000
    spikes = sum(sum(leg["synaptic_spikes"].values()) for leg in legs)
    per_pair = spikes / len(learned.states["inhibitory"])
    assert per_pair == pytest.approx(745_104_507 / 707_216, rel=0.25)


def test_a_name_may_have_any_case_and_a_misspelt_one_gets_the_nearest():
    chosen = experiment("yu2013/demo", weights_from="Yu2013/Demo:Octanal")
    assert chosen.weights_from == "yu2013/demo:octanal"
    with pytest.raises(InputError, match="yu2013/demo:octanal"):
        experiment("yu2013/demo", weights_from="yu2013/demo:octanol")


def test_training_goes_on_from_its_file_alone():
    training = Training(name="tiny:octanal", protocol=str(TINY), leg_ms=100, legs=2, seed=5)
    path = Path("learned.npz").resolve()
    next(train(training, path, Path("lost"), ranks=1))
    by_hand = simulate(TINY, "by-hand", duration=100, seed=6, weights_from="lost/leg-1")
    shutil.rmtree("lost")
    (history,) = train(training, path, Path("legs"), ranks=1)
    assert [stage["seed"] for stage in history] == [5, 6]
    assert_same_results(by_hand.folder, "legs/leg-2")
    assert list(train(training, path, Path("legs"), ranks=1)) == []


@pytest.mark.parametrize(("last", "is_done"), [(0.1019, True), (0.0981, True), (0.1021, False)])
def test_mint_ends_once_a_leg_moves_its_inhibition_by_under_2_percent(last, is_done):
    history = [{"mean_weights": {"inhibitory": mean}} for mean in (0.01, 0.1, last)]
    assert trainings()["migliore2014/full:mint"].is_done(history) is is_done


def test_the_two_orders_of_72_odors_mirror_each_other():
    forth, back = (trainings()[f"yu2013/demo:72-odors{end}"].odors for end in ("", "-reversed"))
    assert forth == back[::-1]
    assert len(set(forth)) == 72
