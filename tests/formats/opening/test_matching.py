from dataclasses import replace

import pytest

from seisviewer.formats.loading import load, match_picks
from seisviewer.formats.matching.events import merge_events
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Arrival, Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import iso_time
from tests.formats.opening.samples import Z, at, between, network_traces, save, save_sac, trace

CODES = [
    *(f"XX.AAA.00.{sensor}{axis}" for sensor in ("HH", "HN") for axis in "ZNE"),
    *(f"XX.FIVER..SH{axis}" for axis in "Z12"),
    *("XX.TWIN..HHZ", "YY.TWIN..HHZ", ".BARE..Z"),
]
WAVEFORMS = WaveformsInMemory(records_from_stream([trace(code, samples=100) for code in CODES]))


def pick(code="XX.AAA..HHZ", phase="P", time_s=0.5, **more):
    return Pick(ChannelId(*code.split(".")), phase, at(time_s), **more)


def spans(*paths):
    return {event.name: event.span for event in load(paths).events}


def write_picks(path, *rows):
    lines = (f"{event},{station},{phase},{iso_time(at(s))}" for event, station, phase, s in rows)
    path.write_text("\n".join(["event,station,phase,time", *lines]))


def write_origins(path, **times_s):
    lines = (f"{name},{iso_time(at(s))},35,-117,5,2" for name, s in times_s.items())
    path.write_text("\n".join(["event,time,latitude,longitude,depth_km,magnitude", *lines]))


@pytest.mark.parametrize(
    ("given", "phase", "expected"),
    [
        (".AAA..", "P", "XX.AAA.00.HHZ"),
        (".aaa..", "S", "XX.AAA.00.HHN"),
        ("XX.AAA..HNE", "P", "XX.AAA.00.HNE"),
        (".AAA..E", "S", "XX.AAA.00.HHE"),
        (".FIVER..S2", "S", "XX.FIVER..SH2"),
        (".FIVE..", "P", "XX.FIVER..SHZ"),
        ("XX.BARE..EHZ", "P", ".BARE..Z"),
        (".AAA..BHZ", "P", "XX.AAA..BHZ"),
        (".TWIN..", "P", ".TWIN.."),
        ("ZZ.AAA..HHZ", "P", "ZZ.AAA..HHZ"),
        (".NONE..", "P", ".NONE.."),
    ],
)
def test_picks_find_their_traces_or_stay_as_they_are(given, phase, expected):
    before = pick(given, phase)
    (event,) = match_picks([Event("a", (before,))], WAVEFORMS)
    assert event.picks == (replace(before, channel=ChannelId(*expected.split("."))),)


def test_a_pick_goes_to_the_namesake_that_was_recording():
    waveforms = WaveformsInMemory(records_from_stream([trace(), trace("YY.AAA..EHZ", start_s=100)]))
    (event,) = match_picks([Event("a", (pick(".AAA..", time_s=110),))], waveforms)
    assert str(event.picks[0].channel) == "YY.AAA..EHZ"


def test_merging_repeats_nothing_and_loses_nothing():
    plain = pick(".AAA..", status=Status.ACCEPTED, method=IMPORTED, quality=1)
    rich = pick(time_s=0.503, polarity=Polarity.UP, status=Status.REJECTED, method="auto")
    origin = Origin(at(-2), 35, -117, arrivals=(Arrival(rich.id, "P", 0.1),))
    one = Event("a", (plain, pick(".BBB..")), (Origin(at(-2)),), comment="felt")
    other = Event("b", (rich, pick(phase="S", time_s=3)), (origin,), (Magnitude(2.0, origin_id=origin.id),))
    (event,) = merge_events([[one], [other]])
    assert [(p.channel.station, p.phase) for p in event.picks] == [("AAA", "P"), ("BBB", "P"), ("AAA", "S")]
    assert event.picks[0] == replace(rich, id=plain.id, time=plain.time, quality=1)
    assert (len(event.origins), event.origin.epicentre, event.comment) == (1, (35, -117), "felt")
    assert (event.origin.arrivals[0].pick_id, event.magnitude.origin_id) == (plain.id, event.origin.id)


def test_two_opinions_on_one_onset_are_both_kept_under_their_own_ids():
    first = Event("a", (pick(),))
    (event,) = merge_events([[first], [replace(first, picks=(replace(first.picks[0], time=at(0.7)),))]])
    assert [p.time for p in event.picks] == [at(0.5), at(0.7)]
    assert len({p.id for p in event.picks}) == 2


@pytest.mark.parametrize(
    "by_file",
    [
        [[Event("a", (pick(),)), Event("b", (pick(),))]],
        [[Event("a", (pick(),))], [Event("b", (pick(time_s=4),))]],
        [[Event("1", (pick(),))], [Event("1", (pick(time_s=86_400),))]],
        [[Event("a", origins=(Origin(at(0), 35, -117),))], [Event("b", origins=(Origin(at(1), -20, 170),))]],
    ],
    ids=["one file", "aftershock", "same name", "far apart"],
)
def test_different_earthquakes_stay_apart(by_file):
    assert len(merge_events(by_file)) == 2


def test_events_and_picks_tables_join_by_name_alone(tmp_path):
    write_origins(tmp_path / "events.csv", a=0, b=1, c=50)
    write_picks(tmp_path / "picks.csv", ("a", "AAA", "P", 5), ("b", "AAA", "P", 2), ("d", "AAA", "P", 52))
    found = [(event.name, len(event.origins), [p.time for p in event.picks]) for event in load([tmp_path]).events]
    assert found == [("a", 1, [at(5)]), ("b", 1, [at(2)]), ("c", 1, []), ("d", 0, [at(52)])]


def test_sac_headers_and_a_phase_file_join_by_time(tmp_path):
    save_sac(tmp_path / "z.sac", o=1.0, evla=35.0, evlo=-117.0, a=4.0)
    write_picks(tmp_path / "picks.csv", ("mine", "AAA", "P", 4), ("mine", "AAA", "S", 7), ("mine", "FAR", "P", 9))
    (event,) = load([tmp_path]).events
    assert (event.name, event.origin.time, event.span) == ("mine", at(1), between(0, 30))
    assert [(p.channel, p.phase) for p in event.picks] == [(Z, "P"), (Z, "S"), (ChannelId("", "FAR"), "P")]


def test_each_record_is_an_event_even_where_they_overlap(tmp_path):
    for name, start_s in (("a", 0), ("b", 20), ("c", 500)):
        save(tmp_path / f"{name}.mseed", *network_traces(start_s, 60))
    assert spans(tmp_path) == {"a": between(0, 60), "b": between(20, 80), "c": between(500, 560)}


def test_an_event_takes_its_own_record_among_overlapping_ones(tmp_path):
    for name, start_s in (("x", 0), ("y", 20)):
        save(tmp_path / f"{name}.mseed", *network_traces(start_s, 60))
    write_origins(tmp_path / "events.csv", first=10, second=30, elsewhere=5000)
    assert spans(tmp_path) == {"first": between(0, 60), "second": between(20, 80), "elsewhere": None}


def test_files_of_one_time_are_one_event_named_by_their_folder(tmp_path):
    for folder, start_s in (("first", 0), ("second", 15)):
        for one in network_traces(start_s, 60):
            save(tmp_path / folder / one.id, one)
    save(tmp_path / "third" / "north", *network_traces(900, 60))
    save(tmp_path / "third" / "south", *network_traces(905, 60, ("CCC", "DDD")))
    assert spans(tmp_path) == {"first": between(0, 60), "second": between(15, 75), "third": between(900, 965)}


def test_one_file_of_several_bursts_gives_events_named_by_time(tmp_path):
    save(tmp_path / "all", *network_traces(0, 20), *network_traces(40, 20), *network_traces(3600, 60))
    assert spans(tmp_path) == {"20211231T235930": between(0, 60), "20220101T005930": between(3600, 3660)}


def test_continuous_data_gets_no_event_however_it_is_cut(tmp_path):
    for number in range(3):
        save(tmp_path / "short files" / f"{number}", *network_traces(600 * number, 600))
    save(tmp_path / "gappy", *network_traces(0, 1300), *network_traces(2000, 100))
    assert spans(tmp_path / "short files") == spans(tmp_path / "gappy") == {}


def test_events_in_continuous_data_get_windows(tmp_path):
    save(tmp_path / "hour", *network_traces(0, 1500))
    write_picks(tmp_path / "picks.csv", ("a", "AAA", "P", 4), ("a", "AAA", "S", 8), ("b", "AAA", "P", 700))
    write_origins(tmp_path / "events.csv", c=1000)
    assert spans(tmp_path) == {"a": between(0, 28), "b": between(690, 720), "c": between(990, 1080)}
    assert spans(tmp_path / "hour", tmp_path / "events.csv") == {"c": between(0, 1500)}


def test_windows_at_very_different_distances_are_one_event(tmp_path):
    for code, start_s in (("NEAR", 10), ("FAR", 600)):
        save_sac(tmp_path / "headers" / code, f"XX.{code}..HHZ", start_s, o=0.0, evla=1.0, evlo=2.0)
        save(tmp_path / "picked" / code, trace(f"XX.{code}..HHZ", start_s))
    write_picks(tmp_path / "picked" / "picks.csv", ("a", "NEAR", "P", 15), ("a", "FAR", "P", 610))
    save(tmp_path / "one file", trace("XX.NEAR..HHZ", 10), trace("XX.FAR..HHZ", 600))
    for name in ("headers", "picked", "one file"):
        assert list(spans(tmp_path / name).values()) == [between(10, 630)]
