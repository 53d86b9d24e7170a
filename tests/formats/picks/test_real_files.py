"""Files written by other programs: those that ObsPy installs, and the reference folders."""

from pathlib import Path

import obspy
import pytest

from seisviewer.formats.picks.registry import read_events, recognise

OBSPY_IO = Path(obspy.__file__).parent / "io"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("package", "name"),
    [
        *(("nordic", f"sfile_{name}") for name in ("over_day", "over_day_zeros", "long_phase", "seconds_overflow")),
        *(("nordic", name) for name in ("03-0345-23L.S202101", "dos-file.sfile", "sfile_highaccuracy", "automag.out")),
        *(("nlloc", name) for name in ("nlloc.hyp", "nlloc_v7.hyp", "vanua.sum.grid0.loc.hyp")),
        ("hypodd", "60s_nan.pha"),
        ("seiscomp", "westaus_events_0.14"),
        ("iaspei", "ipe202409sel_ims.xml"),
    ],
)
def test_we_read_what_obspy_reads(package, name):
    path = OBSPY_IO / package / "tests" / "data" / name
    if not path.exists():
        pytest.skip("this ObsPy does not install the sample")
    for ours, theirs in zip(read_events(path), obspy.read_events(path), strict=True):
        phases = [one for one in theirs.picks if one.phase_hint[:1] in ("P", "S", "p", "s")]
        assert sorted((one.time, one.channel.station) for one in ours.picks if one.phase[0] in "PSps") == sorted(
            (round(one.time.ns, -3), one.waveform_id.station_code) for one in phases
        )
        origin = theirs.preferred_origin() or theirs.origins[0]
        assert ours.origin.time == pytest.approx(origin.time.ns, abs=1000)
        assert ours.origin.latitude == pytest.approx(origin.latitude)


def test_every_pick_file_as_found_and_no_other(reference_data):
    found, report = [], []
    for path in sorted(path for path in (reference_data / "as-found").rglob("*") if path.is_file()):
        if source := recognise(path):
            events = read_events(path, report)
            found.append((source.name, len(events), sum(len(event.picks) for event in events)))
    # The Antilles catalogue does hold an S 48 s before its station's P.
    assert [line.text[:38] for line in report] == [
        "picks that only superseded origins use",
        "may be misread: 1 station with an S be",
    ]
    assert found == [
        *[("nonlinloc", 7, 274), ("nonlinloc", 10, 314), ("nonlinloc-hyp", 1, 57), ("quakeml", 1, 79)],
        *[
            ("hypo71", 1, 32),
            ("hypo71", 1, 35),
            ("quakeml", 5, 0),
            ("nordic", 1, 10),
            ("nordic", 1, 9),
            ("nordic", 1, 5),
        ],
    ]
