from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

import obspy
import pytest
from lxml import etree

from seisviewer.formats.picks.obspy_catalog import from_catalog, to_catalog
from seisviewer.formats.picks.registry import losses, read_events, write_events
from seisviewer.model.event import Event, EventState, Origin
from seisviewer.model.pick import Status, new_id
from seisviewer.model.times import SECOND, iso_time
from tests.formats.picks.samples import FOREIGN_QUAKEML, SEISCOMP, at, full_event, pick, read_sample, round_trip

OBSPY_IO = Path(obspy.__file__).parent / "io"


@cache
def schemas():
    folder = OBSPY_IO / "quakeml" / "data"
    return etree.RelaxNG(file=str(folder / "QuakeML-1.2.rng")), etree.XMLSchema(file=str(folder / "QuakeML-1.2.xsd"))


def assert_valid(path):
    for schema in schemas():
        schema.assertValid(etree.parse(path))


def facts(path):
    """Every text and attribute, with the names and ids of the elements around it."""
    found = Counter()
    for element in etree.parse(path).iter(etree.Element):
        place = tuple((etree.QName(one).localname, one.get("publicID")) for one in (element, *element.iterancestors()))
        found[place, (element.text or "").strip(), frozenset(element.items())] += 1
    return found


def test_every_field_survives_and_the_file_is_valid(tmp_path):
    event = full_event()
    (back,) = round_trip([event], tmp_path, "quakeml")
    assert replace(back, quakeml="") == event
    assert_valid(tmp_path / "out")


def test_obspy_sees_modes_origin_arrivals_amplitudes_and_magnitude():
    (event,) = to_catalog([full_event()], author="me", agency="XX")
    assert [(one.evaluation_mode, one.evaluation_status, one.creation_info.author) for one in event.picks] == [
        ("automatic", "confirmed", "me"),
        ("manual", "confirmed", "analyst"),
        ("automatic", "preliminary", None),
        ("manual", "rejected", "me"),
    ]
    first, origin, magnitude = event.picks[0], event.preferred_origin(), event.preferred_magnitude()
    assert (first.time_errors.uncertainty, first.polarity, first.onset) == (0.02, "positive", "impulsive")
    assert (origin.depth, origin.origin_uncertainty.max_horizontal_uncertainty) == (8500, 1500)
    assert (origin.arrivals[0].pick_id, origin.arrivals[0].distance) == (
        first.resource_id,
        pytest.approx(0.14839, 1e-4),
    )
    assert event.amplitudes[0].generic_amplitude == pytest.approx(1e-6)
    assert magnitude.station_magnitude_contributions[0].station_magnitude_id.get_referred_object().mag == 2.3
    assert (magnitude.mag, event.event_type, origin.creation_info.agency_id) == (2.3, "earthquake", "XX")


def test_a_catalog_comes_back_whole():
    event = full_event()
    assert [replace(one, quakeml="") for one in from_catalog(to_catalog([event]))] == [event]


@pytest.mark.filterwarnings("ignore")
def test_our_picks_do_not_stop_obspys_nordic_writer(tmp_path):
    to_catalog([replace(full_event(), amplitudes=())]).write(str(tmp_path / "out"), "NORDIC")
    assert read_events(tmp_path / "out")[0].picks[0].time == at(3.12)


def test_any_text_stays_text_and_the_file_valid(tmp_path):
    odd = pick("A&<", author="a\x00b", method="</x> é", id="not an id")
    event = Event('<b>"Zoë" &amp;\x0b', (odd,), kind="tremor", comment="one\x1b ]]>\ntwo", state=EventState.FALSE)
    (back,) = round_trip([event], tmp_path, "quakeml")
    assert (back.name, back.kind, back.comment) == ('<b>"Zoë" &amp;', "tremor", "one ]]>\ntwo")
    assert (back.picks[0].channel.station, back.picks[0].author, back.picks[0].method) == ("A&<", "ab", "</x> é")
    assert_valid(tmp_path / "out")


def test_an_origin_without_a_place_is_reported(tmp_path):
    event = Event("a", (pick(),), (Origin(at(-3)),))
    assert losses([event], "quakeml") == ["1 origin left out: QuakeML needs a place as well as a time"]
    assert round_trip([event], tmp_path, "quakeml")[0].origins == ()
    assert_valid(tmp_path / "out")


def test_reading_another_agencys_file(tmp_path):
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML)
    first, second = event.picks
    assert (event.name, [origin.id for origin in event.origins]) == ("ev42", ["smi:test/o2", "smi:test/o1"])
    assert (first.phase, first.uncertainty_s, first.channel.location) == ("Pg", 0.2, "")
    assert (first.status, first.auto_time, second.status) == (Status.AUTOMATIC, at(3.12), Status.ACCEPTED)
    assert (event.origin.depth_km, event.origin.arrivals[0].distance_km) == (8.5, pytest.approx(111.195))


def test_a_bad_pick_is_reported_and_the_rest_load(tmp_path):
    report = []
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML.replace("09:26:56.71Z", "soon"), report)
    assert [one.id for one in event.picks] == ["smi:test/p2"]
    assert [line.text[:13] for line in report] == ["line 6: pick:"]


def assert_only_the_moved_time_differs(source, folder, index):
    (event,) = read_events(source)
    moved = replace(event.picks[index], time=event.picks[index].time + SECOND)
    picks = tuple(moved if one.id == moved.id else one for one in event.picks)
    write_events([replace(event, picks=picks)], folder / "out.xml", agency="other")
    ((place, text, _),) = facts(folder / "out.xml") - facts(source)
    assert (place[:3], text) == ((("value", None), ("time", None), ("pick", moved.id)), iso_time(moved.time))
    assert [old[0] for old in facts(source) - facts(folder / "out.xml")] == [place]


def test_one_pick_moved_leaves_all_else_intact(tmp_path):
    (tmp_path / "in.xml").write_text(FOREIGN_QUAKEML)
    assert_only_the_moved_time_differs(tmp_path / "in.xml", tmp_path, 1)
    assert_valid(tmp_path / "out.xml")


def test_real_bulletins_stay_intact(tmp_path, reference_data):
    assert_only_the_moved_time_differs(reference_data / "as-found/antilles-2010/cdsa20100421051050GL.xml", tmp_path, 7)
    source = reference_data / "as-found/germany-regional/example_events.xml"
    write_events(read_events(source), tmp_path / "out.xml")
    assert facts(tmp_path / "out.xml") == facts(source)


def test_an_imported_automatic_pick_remembers_where_it_was(tmp_path):
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML)
    moved = replace(event.picks[0], time=at(3.2), status=Status.ACCEPTED, uncertainty_s=0.05, quality=1)
    (back,) = round_trip([replace(event, picks=(moved, event.picks[1]))], tmp_path, "quakeml")
    assert back.picks[0] == moved
    assert ("lowerUncertainty" in back.quakeml, "backazimuth" in back.quakeml) == (False, True)
    assert_valid(tmp_path / "out")


def test_a_deleted_pick_leaves_no_reference(tmp_path):
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML)
    (back,) = round_trip([replace(event, picks=event.picks[1:])], tmp_path, "quakeml")
    assert "smi:test/p1" not in (tmp_path / "out").read_text()
    assert ([len(origin.arrivals) for origin in back.origins], "smi:test/a1" in back.quakeml) == ([1, 0], True)


def test_a_new_solution_joins_the_imported_and_a_later_one_replaces_it(tmp_path):
    (imported,) = read_sample(tmp_path, FOREIGN_QUAKEML)
    event = imported
    for own in (full_event(), full_event()):
        edited = replace(own, id=event.id, quakeml=event.quakeml, generic_amplitudes=event.generic_amplitudes)
        edited = replace(edited, picks=imported.picks + own.picks, origins=own.origins + imported.origins)
        (event,) = round_trip([edited], tmp_path, "quakeml")
        assert set(event.origins) == set(edited.origins)
        assert replace(event, origins=edited.origins, quakeml="") == replace(edited, quakeml="")
        assert (event.origin, event.quakeml.count("<stationMagnitude ")) == (own.origin, 1)
        assert_valid(tmp_path / "out")


@pytest.mark.parametrize("version", ["0.6", "0.12", "0.99"])
def test_seiscomp_picks_without_an_arrival_are_kept(tmp_path, version):
    events = read_sample(tmp_path, SEISCOMP.replace("0.12", version))
    assert [(event.name, [one.channel.station for one in event.picks]) for event in events] == [
        ("xx2021abcd", ["ALPS", "BERG"]),
        ("unassociated", ["COL"]),
    ]
    (origin,) = events[0].origins
    assert (origin.depth_km, len(origin.arrivals), events[0].magnitude.kind, events[1].origins) == (8.5, 1, "MLv", ())
    write_events(events, tmp_path / "out.xml")
    assert_valid(tmp_path / "out.xml")


def test_an_event_with_a_random_id_is_named_by_its_time_and_gains_nothing(tmp_path):
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML.replace("smi:test/event/ev42", new_id()))
    assert event.name == "20210314T092654"
    assert_only_the_moved_time_differs(tmp_path / "sample.txt", tmp_path, 1)
    relocated = replace(event, origins=(Origin(at(-5), 46, 7), *event.origins))
    assert round_trip([relocated], tmp_path, "quakeml")[0].name == event.name
