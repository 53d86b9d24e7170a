import os

import numpy as np
import pytest

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load
from seisviewer.formats.waveforms.sac import tidy_rate
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Onset, Polarity
from seisviewer.model.record import read_records
from tests.formats.opening.samples import EVER, T0, Z, at, between, noise, save_sac


@pytest.mark.parametrize("rate", [128, 250, 100, 40, 31.25, 0.1, 1 / 3, 3000, 62.5])
def test_rates_snap_within_single_precision(rate):
    assert tidy_rate(float(np.float32(1 / rate))) == pytest.approx(rate, rel=1e-15)


@pytest.mark.parametrize("rate", [99.9999, 100.002, 128.008])
def test_a_rate_that_is_really_odd_stays_odd(rate):
    assert tidy_rate(float(np.float32(1 / rate))) == pytest.approx(rate, rel=2e-7)


@pytest.mark.parametrize("byteorder", "<>")
def test_samples_and_times(tmp_path, byteorder):
    waveforms = load([save_sac(tmp_path / "a", start_s=12.5, rate=128.0, byteorder=byteorder)]).waveforms
    (segment,) = waveforms.read(Z, EVER).segments
    assert (segment.start, segment.rate) == (at(12.5), 128)
    assert np.array_equal(segment.samples, noise(3000))


def test_version_7_times_are_taken_in_double_precision(tmp_path):
    data = bytearray(save_sac(tmp_path / "a").read_bytes())
    data[304] = 7
    footer = np.full(22, -12345.0)
    footer[:2] = 0.01, 86_400.000123
    (tmp_path / "a").write_bytes(data + footer.astype("<f8").tobytes())
    assert load([tmp_path]).waveforms.extents[0].span.start == at(86_400.000123)


def test_picks_and_origin_are_absolute_and_not_repeated(tmp_path):
    header = {"o": -3.5, "a": 12.25, "ka": "IPD1", "t0": 20.5, "t3": 25.0, "kt3": "PmP", "evla": 35.0, "evlo": 243.0}
    for axis in "ENZ":
        save_sac(tmp_path / "quake" / axis, f"XX.AAA..HH{axis}", start_s=10, evdp=8.5, mag=2.5, **header)
    (event,) = load([tmp_path]).events
    picks = {pick.phase: pick for pick in event.picks}
    assert (event.name, event.span, event.magnitude.value) == ("quake", between(10, 40), 2.5)
    assert (event.origin.time, event.origin.epicentre, event.origin.depth_km) == (at(-3.5), (35, -117), 8.5)
    assert sorted((pick.phase, pick.time) for pick in event.picks) == [
        ("P", at(12.25)),
        ("PmP", at(25)),
        ("S", at(20.5)),
    ]
    assert (picks["P"].onset, picks["P"].polarity, picks["P"].quality) == (Onset.IMPULSIVE, Polarity.DOWN, 1)
    assert (picks["P"].channel, picks["S"].channel.direction) == (Z, "E")


def test_depth_in_metres_and_waveforms_long_after_the_origin(tmp_path):
    (event,) = load([save_sac(tmp_path / "a", start_s=700, o=0.0, evla=31.0, evlo=138.0, evdp=365_300.0)]).events
    assert (event.origin.time, event.origin.depth_km, event.span) == (T0, pytest.approx(365.3), between(700, 730))


def test_two_origins_in_one_folder_are_two_events(tmp_path):
    for start_s in (0, 20):
        save_sac(tmp_path / f"{start_s}", start_s=start_s, o=start_s + 1.0, evla=1.0, evlo=2.0, a=start_s + 4.0)
    assert [(event.picks[0].time, event.span) for event in load([tmp_path]).events] == [
        (at(4), between(0, 30)),
        (at(24), between(20, 50)),
    ]


def test_a_location_packed_into_the_station_field(tmp_path):
    loaded = load([save_sac(tmp_path / "a", "CL.AGE  00..Z", stla=38.26515, stlo=22.0, stel=50.0, stdp=130.0)])
    (station,) = loaded.stations
    assert loaded.waveforms.extents[0].channel == ChannelId("CL", "AGE", "00", "Z")
    assert (str(station.id), station.position, station.elevation_m) == ("CL.AGE", (38.26515, 22), -80)


@pytest.mark.parametrize(
    ("angles", "signs"),
    [
        ({"Z": (0, 0), "N": (0, 90), "E": (90, 90)}, [1, 1, 1]),
        ({"Z": (0, 180), "N": (180, 90), "E": (90, 90)}, [-1, -1, 1]),
        ({"Z": (0, -90), "N": (0, 0), "E": (90, 0)}, [1, 1, 1]),
        ({"Z": (0, 0), "N": (0, 0), "E": (0, 0)}, [1, 1, 1]),
    ],
    ids=["SAC's way", "reversed", "SEED's dip", "zeros"],
)
def test_orientation(tmp_path, angles, signs):
    for seed, (axis, (azimuth, incidence)) in enumerate(angles.items()):
        save_sac(tmp_path / axis, f"XX.AAA..HH{axis}", samples=noise(500, seed), cmpaz=azimuth, cmpinc=incidence)
    loaded = load([tmp_path])
    motion = ground_motion(read_records(loaded.waveforms, EVER)[0], loaded.stations.find(Z.station_id))
    assert motion.oriented
    for seed, sign in enumerate(signs):
        assert np.allclose(motion.samples[seed], sign * (noise(500, seed) - noise(500, seed).mean()))


def test_a_cut_off_file_is_reported(tmp_path):
    os.truncate(save_sac(tmp_path / "a"), 632 + 400)
    assert [line.text for line in load([tmp_path]).report] == ["SAC file is cut short: 100 of 3,000 samples"]
