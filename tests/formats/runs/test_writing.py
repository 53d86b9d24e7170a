from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seisviewer.formats.runs.folder import free_folder
from seisviewer.formats.runs.labels import station_labels
from seisviewer.formats.runs.layers import at_most, below_datum, increasing
from seisviewer.location.geodesy import Projection
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import RegionalDelay, StationCorrection, Term
from seisviewer.model.errors import FileError
from seisviewer.model.event import EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.model.velocity import Layer, VelocityModel
from tests.formats.runs.programs import DECKS, hypo71_deck, in_frame, nonlinloc_deck, statements, write_results
from tests.formats.runs.survey import CODES, DELAYS, MODEL, PLACES, START, station_id, survey, travel_s

VARYING_RATIO = VelocityModel("soft", (Layer(0, 4.0, 2.0), Layer(4, 6.0, 3.5), Layer(25, 7.8, 4.5)))


def residuals(folder, format_name, truths):
    """Of what the program is given, for the true hypocentres: one row an event."""
    deck = DECKS[format_name](folder)
    return [
        [
            seconds(time - truth.time) - travel_s(deck.model, wave, in_frame(folder, truth), deck.stations[label])
            for label, wave, time in readings
        ]
        for readings, truth in zip(deck.events, truths, strict=True)
    ]


def with_picks(event, code, waves="PS", **changes):
    edited = (replace(p, **changes) if str(p.station_id) == code and p.phase in waves else p for p in event.picks)
    return replace(event, picks=tuple(edited))


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("format_name", DECKS)
def test_the_folder_predicts_its_own_times_from_the_true_hypocentres(format_name, place, tmp_path):
    made = survey(place, MODEL if format_name == "hypo71-run" else VARYING_RATIO, count=3)
    made.write(tmp_path, format_name)
    found = np.sort(residuals(tmp_path, format_name, made.truths))
    expected = np.zeros(2 * len(CODES))
    if format_name == "hypodd-run":
        expected[:4] = [delay for pair in DELAYS.values() for delay in pair]
    # HYPO71 has one delay for a station's height, whatever the ray.
    assert found == pytest.approx(
        np.tile(np.sort(expected), (3, 1)), abs=0.05 if format_name == "hypo71-run" else 0.003
    )


def test_hypodds_longitudes_do_not_jump_at_the_antimeridian(tmp_path):
    survey("antimeridian", count=3).write(tmp_path, "hypodd-run")
    headers = [line.split() for line in (tmp_path / "phase.dat").read_text().splitlines() if line[0] == "#"]
    longitudes = [
        *(each[1] for each in DECKS["hypodd-run"](tmp_path).stations.values()),
        *(float(w[8]) for w in headers),
    ]
    assert 179 < min(longitudes) < 180 < max(longitudes) < 181


@pytest.mark.parametrize("place", PLACES)
def test_nonlinlocs_grids_hold_the_events_and_reach_every_station(place, tmp_path):
    made = survey(place, count=3)
    made.write(tmp_path, "nonlinloc-run")
    (trans,), (search,), (model,) = (statements(tmp_path, "nlloc.in", key) for key in ("TRANS", "LOCGRID", "VGGRID"))
    assert statements(tmp_path, "s_times.in", "TRANS") == [trans]
    assert abs(float(trans[4]) + float(trans[5])) >= 1
    (nodes, low, steps), (model_nodes, model_low, model_steps) = (
        np.array(words[:9], dtype=float).reshape(3, 3) for words in (search, model)
    )
    high, model_high = low + (nodes - 1) * steps, model_low + (model_nodes - 1) * model_steps
    plane = Projection(float(trans[2]), float(trans[3]))
    for truth in made.truths:
        assert (low < (at := [*plane.to_km(*truth.epicentre), truth.depth_km])).all()
        assert (at < high).all()
    assert model_low[2] < low[2] < high[2] < model_high[2]
    for *position, elevation_m in nonlinloc_deck(tmp_path).stations.values():
        at = np.array(plane.to_km(*position))
        assert np.hypot(*np.maximum(at - low[:2], high[:2] - at)) < model_high[1]
        assert model_low[2] < -elevation_m / 1000


def test_a_delay_that_depends_on_the_source_comes_off_the_times(tmp_path):
    made = survey(count=1)
    (event,), (truth,) = made.events, made.truths
    term = Term(0.1, regions=(RegionalDelay(*truth.epicentre, 500, 0.5, 3),))
    corrections = made.setup.corrections.with_station(StationCorrection(station_id("XX.EGG"), term))
    made.setup = replace(made.setup, corrections=corrections)
    on_time = next(pick.time for pick in event.picks if pick.channel.station == "EGG")
    made.write(tmp_path, "nonlinloc-run", [with_picks(event, "XX.EGG", "P", time=on_time + 3 * SECOND // 10)])
    assert np.abs(residuals(tmp_path, "nonlinloc-run", [truth])).max() < 0.001


def test_a_station_that_moved_has_a_label_for_each_place(tmp_path):
    made = survey(count=2)
    *others, last = made.setup.station_list
    move = START + 500 * SECOND
    epochs = (
        replace(last, epoch=Span(0, move)),
        replace(last, latitude=last.latitude + 0.01, epoch=Span(move, 2 * move)),
    )
    made.setup = replace(made.setup, station_list=(*others, *epochs))
    made.write(tmp_path, "nonlinloc-run")
    deck = nonlinloc_deck(tmp_path)
    latitudes = [deck.stations[label][0] for each in deck.events for label, wave, _ in each if "EGG" in label]
    assert latitudes == pytest.approx([epochs[0].latitude] * 2 + [epochs[1].latitude] * 2, abs=1e-6)


@pytest.mark.parametrize("format_name", DECKS)
def test_what_must_not_count_is_left_out_and_told(format_name, tmp_path):
    made = survey(count=4)
    first, second, third, fourth = made.events
    first = with_picks(with_picks(first, "XX.D", "P", status=Status.REJECTED), "XX.EGG", "P", unused=True)
    first = with_picks(
        with_picks(first, "XX.COL", "S", phase="sP"),
        "XX.ALP",
        "S",
        channel=first.picks[0].channel._replace(station="NEW"),
    )
    events = [first, second, replace(third, state=EventState.FALSE), replace(fourth, picks=fourth.picks[:4])]
    notes = "\n".join(made.write(tmp_path, format_name, events))
    assert [len(readings) for readings in DECKS[format_name](tmp_path).events] == [16, 20]
    for text in (
        "1 rejected pick",
        "1 false event",
        "(XX.EGG): weight 0",
        "(XX.COL): not a direct",
        "(XX.NEW): no station",
    ):
        assert text in notes
    assert "(quake 3): under 4 readings or 3 stations" in notes


def test_a_pg_that_the_model_puts_behind_pn_is_not_passed_off_as_first(tmp_path):
    thin = VelocityModel("thin", (Layer(0, 4.0, 2.3), Layer(11, 8.0, 4.6)))
    made = survey(model=thin, count=1)
    event = with_picks(with_picks(made.events[0], "XX.EGG", "P", phase="Pg"), "XX.ALP", "P", phase="Pg")
    (note,) = (each for each in made.write(tmp_path, "nonlinloc-run", [event]) if "left out" in each)
    assert note.startswith("1 pick left out (XX.EGG): a later branch")


def test_weights_and_untrusted_clocks_take_each_programs_form(tmp_path):
    made = survey(count=2)
    event = with_picks(made.events[0], "XX.EGG", s_minus_p_only=True)
    event = with_picks(with_picks(event, "XX.D", "P", quality=4), "XX.BERG", "P", quality=None, uncertainty_s=0.1)
    for name in DECKS:
        made.write(tmp_path / name, name, [event, made.events[1]])
    observations = {
        (w[0], w[4]): w
        for w in map(str.split, (tmp_path / "nonlinloc-run/picks.obs").read_text().split("\n\n")[0].splitlines()[1:])
    }
    assert (observations["EGG", "S"][1], observations["BERG", "P"][10], observations["D", "P"][14]) == (
        "*",
        "1.00e-01",
        "1.00e+00",
    )
    weights = {
        (w[0], w[3]): w[2]
        for w in map(str.split, (tmp_path / "hypodd-run/phase.dat").read_text().split("#")[1].splitlines()[1:])
    }
    assert weights["BERG", "P"] == "0.50"
    assert weights.keys().isdisjoint({("D", "P"), ("EGG", "P"), ("EGG", "S")})
    codes = {card[:4].strip(): card[7] for card in hypo71_deck(tmp_path / "hypo71-run").keys[0]}
    assert (codes["EGG"], codes["BERG"], codes["D"]) == ("9", "2", "4")


def test_hypo71_gets_no_more_than_its_arrays_hold_and_a_model_it_can_use(tmp_path):
    tops = np.arange(30.0)
    slow_zone = VelocityModel(
        "many", tuple(Layer(top, vp, vp / 1.7) for top in tops if (vp := 5 + top / 20 - (top == 5)))
    )
    made = survey(model=slow_zone, codes=[f"XX.S{number}" for number in range(160)], count=1)
    event = replace(made.events[0], origins=(replace(made.events[0].origin, fixed_depth=True),))
    notes = "\n".join(made.write(tmp_path, "hypo71-run", [event]))
    deck = hypo71_deck(tmp_path)
    assert (len(deck.events[0]), len(deck.model.layers), deck.keys[0][-1][17:19]) == (99, 20, "11")
    assert (np.diff([layer.vp for layer in deck.model.layers]) > 0).all()
    assert {len(card) for card in deck.keys[0]} == {80}
    assert all(text in notes for text in ("takes 150 stations", "takes 99 an event", "10 layers merged"))


def test_an_event_with_no_origin_is_located_for_a_start(tmp_path):
    made = survey(count=2)
    made.write(tmp_path, "hypodd-run", [replace(event, origins=()) for event in made.events])
    start = (tmp_path / "phase.dat").read_text().split()[7:10]
    assert list(map(float, start)) == pytest.approx([*made.truths[0].epicentre, made.truths[0].depth_km], abs=0.01)


def test_merged_layers_keep_their_vertical_time():
    layers = [Layer(0, 6.0, 3.0), Layer(3, 4.0, 2.0), Layer(4, 7.0, 4.0)]
    assert (
        increasing(layers, 0.002)
        == at_most(layers, 2)
        == [Layer(0, pytest.approx(4 / 0.75), pytest.approx(4 / 1.5)), layers[2]]
    )
    assert below_datum(MODEL, -5.0) == [MODEL.layers[1]._replace(top_km=0), MODEL.layers[2]._replace(top_km=20)]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(["", "X", "YY"]), st.text("Aab1/ é", max_size=6))), st.sampled_from([4, 7]))
def test_labels_fit_differ_and_never_take_another_stations_code(codes, width):
    labels = station_labels([StationId(*each) for each in codes], width)
    assert len({label.upper() for label in labels}) == len(codes)
    for label, (_, code) in zip(labels, codes, strict=True):
        assert 0 < len(label) <= width
        assert label.replace("_", "").encode().isalnum()
        assert label == code or label.upper() not in {other.upper() for _, other in codes}


@pytest.mark.parametrize("format_name", DECKS)
def test_only_an_untouched_export_is_replaced(format_name, tmp_path):
    made = survey(count=2)

    def refused(folder, cause, name=format_name):
        before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        with pytest.raises(FileError, match=cause):
            made.write(folder, name)
        assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before

    (tmp_path / "README.txt").write_text("mine")
    refused(tmp_path, r"README\.txt: is in the way")
    (tmp_path / "README.txt").rename(tmp_path / "notes.txt")
    made.write(tmp_path, format_name)
    assert "is replaced" in made.write(tmp_path, format_name)[-1]
    refused(tmp_path, "another program", next(name for name in DECKS if name != format_name))
    results = write_results(tmp_path, made.truths)
    refused(tmp_path, "is from an earlier run")
    results.unlink()
    (tmp_path / "run.sh").write_text("edited")
    refused(tmp_path, r"run\.sh: has been edited")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_the_window_is_given_a_folder_that_holds_nothing(tmp_path):
    assert free_folder(tmp_path, "hypo71-run") == tmp_path
    survey(count=1).write(run := tmp_path / "hypo71-run", "hypo71-run")
    assert free_folder(tmp_path, "hypo71-run") == free_folder(run, "hypo71-run") == tmp_path / "hypo71-run-2"


def test_a_run_with_nothing_to_do_says_why_and_writes_nothing(tmp_path):
    made = survey(count=1)
    with pytest.raises(FileError, match="there is only one"):
        made.write(tmp_path / "run", "hypodd-run")
    made.setup = replace(made.setup, station_list=())
    with pytest.raises(FileError, match="needs station coordinates"):
        made.write(tmp_path / "run", "nonlinloc-run")
    assert not (tmp_path / "run").exists()
