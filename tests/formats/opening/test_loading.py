import bz2
import gc
import gzip
import io
import lzma
import os
import sqlite3
import tarfile
import tempfile
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np
import obspy
import pytest

from seisviewer.formats import limits
from seisviewer.formats.loading import load, load_waveforms
from seisviewer.formats.matching import picks as matching_picks
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Cancelled
from seisviewer.model.times import iso_time
from seisviewer.synthetic.demo import demo_event
from tests.formats.opening import samples
from tests.formats.opening.samples import EVER, Z, at, network_traces, noise, packed, save, trace

MEMBERS = {"data/quake.mseed": packed(trace()), "data/stations.csv": samples.STATION_TABLE.encode()}


@pytest.fixture
def scratch(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("outer") / "temp"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members, link=None):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w") as archive:
        if link:
            entry = tarfile.TarInfo("link")
            entry.type, entry.linkname = tarfile.SYMTYPE, str(link)
            archive.addfile(entry)
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return data.getvalue()


def loaded_from(folder, data, name="bundle"):
    (folder / name).write_bytes(data)
    return load([folder / name])


def skipped(loaded):
    return {Path(line.path).name: line.text for line in loaded.report if not line.read}


def test_bad_files_never_stop_the_rest(tmp_path):
    save(tmp_path / "deep" / "down" / "good.txt", trace())
    (tmp_path / "empty.mseed").touch()
    (tmp_path / "noise.sac").write_bytes(noise(999).tobytes())
    (tmp_path / ".DS_Store").write_bytes(b"hidden")
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "dangling").symlink_to(tmp_path / "gone")
    os.mkfifo(tmp_path / "pipe")
    with closing(sqlite3.connect(tmp_path / "old.seisviewer")) as database:
        database.execute("CREATE TABLE picks (id)")
    loaded = load([tmp_path / "missing", tmp_path, tmp_path / "deep"])
    causes = skipped(loaded)
    assert loaded.waveforms.files == (tmp_path / "deep" / "down" / "good.txt",)
    assert set(causes) == {"missing", "empty.mseed", "noise.sac", "dangling", "pipe", "old.seisviewer"}
    assert causes["missing"] == "no such file or directory"
    assert "review" in causes["old.seisviewer"]


@pytest.mark.parametrize("format", ["MSEED", "SAC", "GSE2"])
@pytest.mark.parametrize("name", ["séisme [2021] (copy)", "*", "http:/a.invalid/b"])
def test_a_path_is_only_a_path(tmp_path, monkeypatch, name, format):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "other", trace("XX.BBB..HHZ"))
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    trace().write(str(tmp_path / name), format)
    waveforms = load([name.replace(":/", "://")]).waveforms
    monkeypatch.chdir("/")
    (extent,) = waveforms.extents
    assert np.array_equal(waveforms.read(extent.channel, EVER).segments[0].samples, noise(3000))


@pytest.mark.parametrize(
    "data",
    [
        zipped(MEMBERS),
        tarred(MEMBERS),
        gzip.compress(tarred(MEMBERS)),
        zipped({"in.tbz": bz2.compress(tarred(MEMBERS))}),
    ],
    ids=["zip", "tar", "tgz", "nested"],
)
def test_archives_open_and_reopen(tmp_path, data):
    loaded = loaded_from(tmp_path, data)
    assert (len(loaded.stations), [event.name for event in loaded.events]) == (3, ["quake"])
    assert loaded.waveforms.files == (tmp_path / "bundle",)
    assert all(line.read and line.path.startswith(str(tmp_path / "bundle")) for line in loaded.report)
    reopened, _ = load_waveforms(loaded.waveforms.files)
    assert np.array_equal(reopened.read(Z, EVER).segments[0].samples, noise(3000))


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_one_compressed_file(tmp_path, suffix, module):
    loaded = loaded_from(tmp_path, module.compress(packed(trace())), f"quake.mseed.{suffix}")
    assert [event.name for event in loaded.events] == ["quake"]


def test_unpacking_stays_in_its_folder_and_cleans_up(tmp_path, scratch):
    private = save(tmp_path / "private", trace("XX.BBB..HHZ"))
    members = {"../../../up": packed(trace()), str(scratch.parent / "absolute"): packed(trace("XX.AAA..HHN"))}
    loaded = loaded_from(tmp_path, tarred(members, link=private))
    assert {extent.channel.station for extent in loaded.waveforms.extents} == {"AAA"}
    assert skipped(loaded) == {"bundle": "link is a link or device, not a file"}
    assert list(scratch.parent.iterdir()) == [scratch]
    assert len(list(scratch.iterdir())) == 1
    del loaded
    gc.collect()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("limit", "value", "data"),
    [
        ("MAX_ARCHIVE_BYTES", 10**6, zipped({"zeros": bytes(2 * 10**6)})),
        ("MAX_ARCHIVE_BYTES", 10**6, gzip.compress(bytes(2 * 10**6))),
        ("MAX_ARCHIVE_MEMBERS", 1, tarred(MEMBERS)),
        ("MAX_ARCHIVE_DEPTH", 1, zipped({"bundle": zipped(MEMBERS)})),
    ],
    ids=["zip size", "gzip size", "members", "depth"],
)
def test_limits(tmp_path, monkeypatch, limit, value, data):
    monkeypatch.setattr(limits, limit, value)
    loaded = loaded_from(tmp_path, data)
    assert "the limit" in skipped(loaded)["bundle"]
    assert not loaded.waveforms.extents


def test_a_cut_off_archive_gives_what_it_can(tmp_path):
    loaded = loaded_from(tmp_path, tarred({**MEMBERS, "z": bytes(50_000)})[:30_000])
    assert (len(loaded.waveforms.extents), len(loaded.stations)) == (1, 3)
    assert skipped(loaded)["bundle"].startswith("cannot be unpacked to its end")


def test_progress_rises_and_can_cancel(tmp_path):
    for number in range(4):
        save(tmp_path / f"{number}", trace(start_s=100 * number))
    shares = []
    load([tmp_path], progress=lambda done, _: shares.append(done))
    assert shares == sorted(shares)
    assert {0.25, 1.0} <= set(shares)

    def cancel(done, message):
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        load([tmp_path], progress=cancel)


def test_every_waveform_sample_of_obspy_opens_or_gets_a_reason(capfd):
    folders = {name.partition(".io.")[2].partition(".")[0] for name in _waveform_modules()}
    files = [
        f for name in folders for f in Path(obspy.__file__).parent.glob(f"io/{name}/tests/data/**/*") if f.is_file()
    ]
    with_samples = 0
    with warnings.catch_warnings(record=True) as leaked:
        warnings.simplefilter("always")
        for file in files:
            loaded = load([file])
            assert loaded.report, file
            assert all(line.text and "\n" not in line.text for line in loaded.report), file
            try:
                channels = {extent.channel: extent.span for extent in loaded.waveforms.extents}
                with_samples += any([loaded.waveforms.read(*item).segments for item in channels.items()])  # noqa: C419
            except FileError as error:
                assert "\n" not in str(error)  # noqa: PT017
    assert with_samples > 150
    assert ([str(warning.message) for warning in leaked], tuple(capfd.readouterr())) == ([], ("", ""))


def _waveform_modules():
    from obspy.core.util.base import ENTRY_POINTS

    return [point.value for point in ENTRY_POINTS["waveform"].values()]


def test_the_demo_written_to_disk_opens_like_any_data(tmp_path):
    demo = demo_event()
    write_miniseed(demo.records, tmp_path / "waveforms")
    write_stations(demo.stations, tmp_path / "stations")
    write_model(demo.model, tmp_path / "model")
    write_events([demo.truth], tmp_path / "event.xml")
    loaded = load([tmp_path])
    (event,) = loaded.events
    assert not skipped(loaded)
    assert loaded.model.layers == demo.model.layers
    assert {s.id: s.position for s in loaded.stations} == {s.id: s.position for s in demo.stations}
    assert [pick.channel for pick in event.picks] == [pick.channel for pick in demo.truth.picks]
    for channel in (channel for record in demo.records for channel in record.channels):
        read = loaded.waveforms.read(channel.id, event.span).segments
        assert all(np.array_equal(a.samples, b.samples) for a, b in zip(read, channel.segments, strict=True))


def test_the_traces_are_indexed_once_however_many_pick_files(tmp_path, monkeypatch):
    save(tmp_path / "all.mseed", *network_traces(0, 60, ["AAA"]))
    for second in range(5):
        (tmp_path / f"{second}.csv").write_text(f"station,phase,time\nAAA,P,{iso_time(at(12 * second))}\n")
    indexed, index = [], matching_picks._Traces
    monkeypatch.setattr(matching_picks, "_Traces", lambda *given: indexed.append(1) or index(*given))
    assert [pick.channel.channel for event in load([tmp_path]).events for pick in event.picks] == ["HHZ"] * 5
    assert len(indexed) == 1
