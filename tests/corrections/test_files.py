from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.formats.corrections import write_corrections
from seisviewer.formats.loading import load, load_corrections
from seisviewer.formats.stations.sites import epoch_of
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.corrections import ChannelFix, ClockFix, Corrections, RegionalDelay, StationCorrection, Term
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.pick import MANUAL, Pick, Polarity
from seisviewer.model.record import WaveformsInMemory
from seisviewer.review.imports import reading
from seisviewer.review.imports.differences import Resolution, decided
from seisviewer.review.imports.plan import plan_import
from seisviewer.review.imports.reading import Request
from seisviewer.review.imports.wording import described
from seisviewer.review.review import Review
from tests.location.jeju import TIME

ABC = StationId("XX", "ABC")
EVERYTHING = Corrections(
    (
        StationCorrection(StationId("", "=1+1"), ml=Term(-0.25, edited=True), off=True),
        StationCorrection(
            ABC,
            Term(0.125, 12, 0.04, regions=(RegionalDelay(35.7, -117.5, 4.0, 0.2, 7),), imported=True),
            Term(-0.3, 0, imported=True),
            clock_fixes=(ClockFix(-2.0, epoch_of(TIME, None)),),
            channel_fixes=(ChannelFix("00", "HHZ", is_reversed=True), ChannelFix("00", "HH1", rotation_deg=-35.0)),
        ),
    )
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "corrections.csv"


def read(path, text=None):
    if text is not None:
        path.write_text(text)
    report = []
    return load_corrections(path, report)[0], [line.text for line in report if not line.read]


def test_round_trip(path):
    write_corrections(EVERYTHING, path)
    assert read(path) == (EVERYTHING, [])
    assert "\n,'=1+1,ML" in path.read_text()


@pytest.mark.parametrize(
    "text",
    [
        "station,phase,delay_s\nXX.ABC,P,0.1\nXX.ABC,S,-0.2\n",
        "Network;Station;P delay (s);S delay (s);ML term\nxx;abc;0,1;−0,2;\n",
    ],
)
def test_tables_made_by_hand_count_as_edited(path, text):
    expected = StationCorrection(ABC, Term(0.1, edited=True), Term(-0.2, edited=True))
    assert read(path, text) == (Corrections((expected,)), [])


def test_bad_rows_are_reported_and_the_rest_is_read(path):
    rows = "A,P,0.1,,,\nA,P,0.2,,,\nA,Q,1,,,\nB,S,soon,,,\nC,S,0.1,1,2,3\nA,clock,2,,,\nA,clock,2,,,\nA,reversed,,,,\n"
    corrections, faults = read(path, f"station,term,value,latitude,longitude,radius_km\n{rows}")
    assert corrections.stations == (
        StationCorrection(StationId("", "A"), Term(0.1, edited=True), clock_fixes=(ClockFix(2.0),)),
    )
    assert [fault.split(":")[0] for fault in faults] == ["line 3", "line 4", "line 5", "line 9", "line 6"]


@pytest.mark.parametrize("text", ["", "station,latitude,longitude\nA,1,2\n", "station,term,value\n"])
def test_a_file_without_corrections_is_refused(path, text):
    with pytest.raises(FileError, match=r"corrections\.csv"):
        read(path, text)


def test_in_a_data_folder_they_are_neither_applied_nor_taken_for_stations(path):
    write_corrections(EVERYTHING, path)
    loaded = load([path.parent])
    assert not loaded.stations
    assert ["--corrections" in line.text for line in loaded.report] == [True]


def take_in(review, request):
    found = reading.read_request(request, review)
    change, outcome = plan_import(review, reading.incoming(found, review, WaveformsInMemory()))
    review.apply(outcome.label, review.prepare(change))
    return found, outcome


def test_a_file_never_replaces_edited_corrections_unasked(path):
    write_corrections(EVERYTHING, path)
    edited = EVERYTHING.with_station(StationCorrection(ABC, Term(0.5, edited=True)))
    newer = EVERYTHING.with_station(StationCorrection(ABC, Term(0.9, 30, imported=True)))
    with closing(Review()) as review:
        take_in(review, Request(corrections=path))
        assert review.setup.corrections == EVERYTHING
        review.change("Edit", setup=replace(review.setup, corrections=edited))
        found, outcome = take_in(review, Request(corrections=path))
        assert (review.setup.corrections, found.unused_corrections, outcome.differences) == (edited, True, [])

        write_corrections(newer, path)
        (difference,) = take_in(review, Request((path,)))[1].differences
        assert review.setup.corrections == edited
        assert described(difference).mine == "2 terms at 2 stations, 2 edited, 1 off"
        review.apply("Take", review.prepare(decided(review, {difference: Resolution.TAKE})))
        assert review.setup.corrections == newer


def test_an_imported_reversal_turns_only_the_first_motions_read_here(path):
    write_corrections(EVERYTHING, path)
    mine = Pick(ChannelId(*ABC, "00", "HHZ"), "P", TIME, polarity=Polarity.UP, method=MANUAL)
    picks = (
        mine,
        replace(mine, method="", id="agency"),
        replace(mine, channel=ChannelId(*ABC, "10", "HNZ"), id="other"),
    )
    with closing(Review()) as review:
        review.change("Pick", [Event("e", picks, id="e")])
        take_in(review, Request(corrections=path))
        assert [pick.polarity for pick in review.event("e").picks] == ["D", "U", "U"]
        review.undo()
        assert review.event("e").picks == picks
