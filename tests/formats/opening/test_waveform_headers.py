"""Names and times that a waveform format keeps in its own way."""

import io
import os
import pickle
import struct
import tarfile
import warnings

import numpy as np
import pytest

from seisviewer.dsp.response import transfer
from seisviewer.formats import containers, limits
from seisviewer.formats.loading import load, load_waveforms
from seisviewer.formats.obspy_plugins import guarded_obspy
from seisviewer.formats.waveforms import miniseed3
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError
from seisviewer.model.times import parse_iso_time
from tests.formats.opening.samples import EVER, T0, Z, at, noise, records3, save, save_sac, trace


def warnings_of(loaded):
    return "\n".join(line.text for line in loaded.report if line.warning)


def starts(loaded):
    return {str(extent.channel): extent.span.start for extent in loaded.waveforms.extents}


def samples_of(loaded, channel):
    return np.concatenate([segment.samples for segment in loaded.waveforms.read(channel, EVER).segments])


@pytest.mark.parametrize("dtype", ["int32", "float32", "float64"])
@pytest.mark.parametrize(("chunk", "length"), [(2**20, 512), (1500, 512), (1500, 4096)])
def test_miniseed_3_multiplexed_to_the_nanosecond(tmp_path, monkeypatch, dtype, chunk, length):
    monkeypatch.setattr(miniseed3, "_CHUNK_BYTES", chunk)
    one, other = noise(5000, 1).astype(dtype), noise(5000, 2).astype(dtype)
    first = records3(one, T0 + 123, length=length)
    second = records3(other, at(2), -10.0, "FDSN:LONGNET_LONGNAME_001_V_H_N", length)
    mixed = [record for number in range(999) for own in (first, second) for record in own[number : number + 1]]
    (tmp_path / "w").write_bytes(b"".join(mixed))
    loaded = load([tmp_path])
    assert starts(loaded) == {"LONGNET.LONGNAME.001.VHN": at(2), "XX.AAA..HHZ": T0 + 123}
    assert [extent.rate for extent in loaded.waveforms.extents] == [0.1, 100.0]
    assert loaded.waveforms.cached_bytes == 0
    assert all(line.read for line in loaded.report)
    assert np.array_equal(samples_of(loaded, Z), one)
    copy = pickle.loads(pickle.dumps(loaded.waveforms))
    assert np.array_equal(copy.read(ChannelId("LONGNET", "LONGNAME", "001", "VHN"), EVER).segments[0].samples, other)


def test_miniseed_3_with_junk_a_cut_and_a_doubted_clock(tmp_path):
    records = records3(noise(3000), flags=2)
    (tmp_path / "w").write_bytes(records[0] + b"junk" + b"".join(records[1:])[:-10])
    loaded = load([tmp_path])
    kept = samples_of(loaded, Z)
    assert len(kept) > 2500
    assert np.array_equal(kept, noise(3000)[: len(kept)])
    assert f"{len(records[-1]) - 6} bytes outside" in next(line.text for line in loaded.report if not line.read)
    assert "questionable" in warnings_of(loaded)


def test_miniseed_3_that_fails_its_checksum_is_not_shown(tmp_path):
    data = bytearray(b"".join(records3(noise(3000).astype("float32"))))
    data[200] ^= 1
    (tmp_path / "w").write_bytes(data)
    with pytest.raises(FileError, match="damaged"):
        samples_of(load([tmp_path]), Z)


@pytest.mark.parametrize(("order", "mark"), [("<", "q"), (">", "q"), ("<", "i")])
@pytest.mark.parametrize("width", [2, 4])
def test_seisan_record_marks(tmp_path, order, mark, width):
    header = f"AAA  HH Z121 365 12 31 23 59 30.000  100.00{1001:7}".ljust(76) + str(width)
    records = [f"{1:33}".ljust(80).encode(), *[b" " * 80] * 11, header.ljust(1040).encode()]
    records.append(noise(1001).astype(f"{order}i{width}").tobytes())
    marks = [struct.pack(order + mark, len(record)) for record in records]
    (tmp_path / "w").write_bytes(b"".join(m + record + m for m, record in zip(marks, records, strict=True)))
    loaded = load([tmp_path])
    assert starts(loaded) == {".AAA..HHZ": T0}
    assert np.array_equal(samples_of(loaded, ChannelId("", "AAA", "", "HHZ")), noise(1001))


def seg2(path, common, *traces):
    def strings(fields):
        texts = [f"{name} {value}\0".encode() for name, value in fields.items()]
        return b"".join(struct.pack("<H", len(text) + 2) + text for text in texts).ljust(480, b"\0")

    blocks = [
        struct.pack("<HHLLB19x", 0x4422, 512, 400, 100, 2)
        + strings({"SAMPLE_INTERVAL": 0.01, **own})
        + noise(100, seed).astype("<i4").tobytes()
        for seed, own in enumerate(traces)
    ]
    pointers = [512 + 4 * len(traces) + 912 * number for number in range(len(traces))]
    head = struct.pack(f"<4H6B18x{len(traces)}L", 0x3A55, 1, 4 * len(traces), len(traces), 1, 0, 0, 1, 10, 0, *pointers)
    path.write_bytes(head + strings(common) + b"".join(blocks))
    return load([path])


LOCAL_CLOCK = {"ACQUISITION_DATE": "01/JAN/2022", "ACQUISITION_TIME": "00:59:30", "TIME_ZONE": "CET"}


def test_seg2_components_and_utc(tmp_path):
    utc = {"ACQUISITION_DATE_UTC": "31/DEC/2021", "ACQUISITION_TIME_UTC": "23:59:30"}
    traces = [{"STATION_CODE": code, "REGISTRATION_DIRECTION": axis} for code in ("A1", "B2") for axis in "XYZ"]
    loaded = seg2(tmp_path / "w", LOCAL_CLOCK | utc | {"ACQUISITION_TIME_MICROSECONDS_UTC": 250}, *traces)
    assert starts(loaded) == {f".{code}..{axis}": at(0.00025) for code in ("A1", "B2") for axis in "XYZ"}
    assert np.array_equal(samples_of(loaded, ChannelId("", "B2", "", "X")), noise(100, 3))
    assert not warnings_of(loaded)


def test_seg2_delays_and_a_local_clock(tmp_path):
    clock = LOCAL_CLOCK | {"ACQUISITION_TIME": "00:59:30.5", "STATION_CODE": "LINE"}
    loaded = seg2(tmp_path / "w", clock, {"DELAY": -0.25}, {"DELAY": 1})
    assert starts(loaded) == {".0001..": at(3600.25), ".0002..": at(3601.5)}
    assert len(samples_of(loaded, ChannelId("", "0002"))) == 100
    assert warnings_of(loaded) == "its clock is local (CET), and is shown as if it were UTC"


def test_obspys_own_warning_is_passed_on(tmp_path):
    loaded = seg2(tmp_path / "w", {"ACQUISITION_DATE": "today", "ACQUISITION_TIME": "1:2:3"}, {})
    assert "ObsPy warns: Unable to parse date string 'today'" in warnings_of(loaded)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("second_s", "expected_s"), [(0, (-0.5, -0.5)), (7, (0, 7))])
def test_segy_delay_counts_from_a_shot_that_the_traces_share(tmp_path, second_s, expected_s):
    from obspy import Stream

    header = {"delay_recording_time": -500, "time_basis_code": 1}
    traces = [trace("...", s, noise(100).astype("float32"), segy={"trace_header": header}) for s in (0, second_s)]
    Stream(traces).write(str(tmp_path / "w"), "SEGY", data_encoding=5)
    loaded = load([tmp_path])
    assert list(starts(loaded).values()) == [at(each) for each in expected_s]
    assert "recording delay" in warnings_of(loaded)
    assert "clock is local" in warnings_of(loaded)


def win(path, numbers, year=0x21):
    packets = []
    for second in range(3):
        body = bytes([year, 0x12, 0x31, 0x23, 0x59, 0x30 + second])
        body += b"".join(struct.pack(">HHi", number, 0x1000 | 50, number) + bytes([1] * 49) for number in numbers)
        packets.append(struct.pack(">i", len(body) + 4) + body)
    path.write_bytes(b"".join(packets))
    return path


def test_win_channels_are_not_components_of_one_station(tmp_path):
    loaded = load([win(tmp_path / "w", [0x0A01, 0x0B01], year=0x98)])
    assert starts(loaded) == dict.fromkeys([".0A01..", ".0B01.."], parse_iso_time("1998-12-31T23:59:30"))
    assert "channel table" in warnings_of(loaded)
    assert "no time zone" in warnings_of(loaded)


def test_a_win_channel_table_names_places_and_calibrates(tmp_path):
    lines = [f"0a0{n} 1 0 N.QQQH {c} 6 27 200.0 m/s 1.0 0.7 20 1e-7 35.5 138.25 -120 0 0" for n, c in enumerate("UNE")]
    (tmp_path / "table").write_text("\n".join(["# a comment", *lines]))
    path = win(tmp_path / "w", [0x0A00, 0x0A01, 0x0A02])
    loaded = load([tmp_path])
    assert set(starts(loaded)) == {".N.QQQH..U", ".N.QQQH..N", ".N.QQQH..E"}
    assert load_waveforms([path])[0].extents == loaded.waveforms.extents
    assert "channel table" not in warnings_of(loaded)
    station = loaded.stations.find(StationId("", "N.QQQH"))
    assert station.place == (35.5, 138.25, -120)
    hertz = np.array([1.0, 30.0])
    per_velocity = abs(transfer(station.channels[0].response, hertz)) / (2 * np.pi * hertz)
    assert per_velocity == pytest.approx([2e10 / 1.4, 2e10], rel=1e-3)


def knet(direction, height_m, count=200):
    header = {
        "Origin Time": "2022/01/01 08:59:00",
        "Lat.": 35,
        "Long.": 135,
        "Depth. (km)": 10,
        "Mag.": 5,
        "Station Code": "QQQH01",
        "Station Lat.": 34.5,
        "Station Long.": 135.75,
        "Station Height(m)": height_m,
        "Record Time": "2022/01/01 08:59:45",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": 2,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/8000000",
        "Max. Acc. (gal)": 1,
        "Last Correction": "2022/01/01 08:59:30",
        "Memo.": "",
    }
    rows = ("".join(f"{value:9}" for value in row) for row in noise(count).reshape(-1, 8))
    return "\n".join([*(f"{name:<18}{value}" for name, value in header.items()), *rows])


@pytest.mark.parametrize(("encoding", "newline"), [("ascii", "\n"), ("utf-8-sig", "\r\n")])
def test_kik_net_has_utc_and_each_sensors_place(tmp_path, encoding, newline):
    (tmp_path / "a").write_text(knet(3, -160), encoding, newline=newline)
    (tmp_path / "b").write_text(knet(6, 40, count=80), encoding, newline=newline)
    loaded = load([tmp_path])
    deep, surface = (ChannelId("BO", "QQQH01", "", code) for code in ("UD1", "UD2"))
    assert starts(loaded) == {str(deep): T0, str(surface): T0}
    assert np.array_equal(samples_of(loaded, deep), noise(200))
    assert loaded.stations.find_sensor(deep, T0).place == (34.5, 135.75, -160)
    assert loaded.stations.find_sensor(surface, T0).place == (34.5, 135.75, 40)
    response = loaded.stations.find(deep.station_id).channel_info(deep, T0).response
    assert (response.gain, response.zeros) == (pytest.approx(4e5), (0, 0))
    assert warnings_of(loaded) == "is cut short: 80 of 200 samples"


@pytest.mark.parametrize(
    ("instruments", "codes"),
    [
        (({"kinst": "STS-2"}, {"kinst": "FBA-23"}), ["XX.AAA..HHZ", "XX.AAA.FB.HNZ"]),
        (({"kinst": "L22"}, {"kinst": "CMG-5T"}), ["XX.AAA..Z", "XX.AAA.CM.HNZ"]),
        (({"idep": 7}, {"idep": 8}), ["XX.AAA..HHZ", "XX.AAA.AC.HNZ"]),
        (({"kinst": "L22"}, {"kinst": "L28"}), ["XX.AAA.L2.HHZ", "XX.AAA.L1.HHZ"]),
    ],
)
def test_sac_sensors_under_one_name(tmp_path, instruments, codes):
    for seed, header in enumerate(instruments):
        save_sac(
            tmp_path / f"{1 - seed}.sac", codes[0].replace("L2", ""), samples=noise(3000, seed), a=5.0 + seed, **header
        )
    loaded = load([tmp_path])
    channels = [ChannelId(*code.split(".")) for code in codes]
    for seed, channel in enumerate(channels):
        assert np.array_equal(samples_of(loaded, channel), noise(3000, seed))
    (event,) = loaded.events
    assert {pick.channel: pick.time for pick in event.picks} == {channels[0]: at(5), channels[1]: at(6)}
    assert load_waveforms([tmp_path])[0].extents == loaded.waveforms.extents
    assert "two sensors at XX.AAA have the same codes" in warnings_of(loaded)


def test_a_sensor_that_was_replaced_keeps_its_codes(tmp_path):
    save_sac(tmp_path / "a.sac", kinst="L22")
    save_sac(tmp_path / "b.sac", start_s=5000, kinst="STS-2")
    loaded = load([tmp_path])
    assert (set(starts(loaded)), warnings_of(loaded)) == ({str(Z)}, "")


@pytest.mark.parametrize(("seed", "is_told"), [(0, False), (1, True)])
def test_sac_files_that_nothing_tells_apart(tmp_path, seed, is_told):
    save_sac(tmp_path / "a.sac")
    save_sac(tmp_path / "b.sac", samples=noise(3000, seed))
    assert ("holds other samples" in warnings_of(load([tmp_path]))) == is_told


def test_sac_origins_that_disagree_are_one_event(tmp_path):
    place = {"evla": 35.0, "evlo": -117.0}
    save_sac(tmp_path / "a.sac", "XX.AAA..HHZ", o=1.0, kevnm="SALT WELLS", **place)
    save_sac(tmp_path / "b.sac", "XX.BBB..HHZ", o=2.5, kevnm="Salt Wells", **place)
    save_sac(tmp_path / "c.sac", "XX.CCC..HHZ", o=2.5, kevnm="Salt Wells", **place)
    save_sac(tmp_path / "d.sac", "XX.DDD..HHZ", a=7.0)
    loaded = load([tmp_path])
    (event,) = loaded.events
    assert (event.name, event.origin.time, len(event.picks)) == ("Salt Wells", at(2.5), 1)
    assert "disagree by 1.5 s" in warnings_of(loaded)


def test_a_doublet_with_its_own_files_stays_two_events(tmp_path):
    for name, origin_s in (("a", 1.0), ("b", 2.5)):
        save_sac(tmp_path / name, o=origin_s, evla=35.0, evlo=-117.0)
    assert [event.origin.time for event in load([tmp_path]).events] == [at(1), at(2.5)]


@pytest.mark.parametrize(
    ("in_waveforms", "in_picks"), [(("", "N.QQ"), "N.QQ"), (("BO", "N.QQ"), "N.QQ"), (("N", "QQ"), ",N.QQ")]
)
def test_a_dotted_station_is_one_station(tmp_path, in_waveforms, in_picks):
    recorded = trace("...U", sac={"stla": 1.0, "stlo": 2.0})
    recorded.stats.network, recorded.stats.station = in_waveforms
    save(tmp_path / "w.sac", recorded, format="SAC")
    columns = "network,station" if "," in in_picks else "station"
    (tmp_path / "picks.csv").write_text(f"{columns},phase,time\n{in_picks},P,2021-12-31T23:59:40\n")
    (tmp_path / "stations.csv").write_text("station,latitude,longitude\nN.QQ,35,138\n")
    loaded = load([tmp_path])
    assert [pick.channel for event in loaded.events for pick in event.picks] == [(*in_waveforms, "", "U")]
    assert [(station.id, station.position) for station in loaded.stations] == [(in_waveforms, (35, 138))]


@pytest.mark.parametrize("mode", ["w", "w:gz"])
@pytest.mark.parametrize(("files", "is_refused"), [(20, False), (21, True)])
def test_a_tar_of_too_many_files_is_refused_before_any_is_unpacked(tmp_path, monkeypatch, mode, files, is_refused):
    monkeypatch.setattr(limits, "MAX_ARCHIVE_MEMBERS", 20)
    with tarfile.open(tmp_path / "many", mode) as tar:
        tar.add(tmp_path, "folder", recursive=False)
        for number in range(files):
            info = tarfile.TarInfo(f"{'long' * 40}{number}")
            info.size = 700
            tar.addfile(info, io.BytesIO(bytes(700)))
    unpacked = tmp_path / "scratch"
    unpacked.mkdir()
    monkeypatch.setattr(containers.tempfile, "tempdir", str(unpacked))
    loaded = load([tmp_path / "many"])
    assert ("holds over 20 files" in loaded.report[0].text) == is_refused
    assert bool(os.listdir(unpacked)) != is_refused


def test_obspys_complaint_about_its_own_installation_is_not_laid_on_a_file():
    told = []
    with guarded_obspy(told):
        for text, module in (("no version", "core/util/version.py"), ("odd header", "io/xseed/parser.py")):
            warnings.warn_explicit(text, UserWarning, f"obspy/{module}", 1)
    assert told == ["ObsPy warns: odd header"]
