import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import obspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.waveforms import miniseed
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.formats.waveforms.streams import records_from_stream, stream_from_records
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.record import Channel, Record, Segment
from tests.formats.opening.samples import EVER, T0, Z, at, between, noise, packed, save, trace

LONG = noise(200_000)


def opened(*paths):
    return load_waveforms(paths)[0]


def pieces(archive, span=EVER, channel=Z):
    return [(segment.start, len(segment.samples)) for segment in archive.read(channel, span).segments]


@pytest.fixture(scope="module")
def split(tmp_path_factory):
    """One unbroken recording in three files, in three forms."""
    folder = tmp_path_factory.mktemp("split")
    save(folder / "c", trace(samples=LONG[:150_000]))
    save(folder / "b", trace(start_s=1500, samples=LONG[150_000:170_000]), reclen=4096, byteorder="<")
    save(folder / "a", trace(start_s=1700, samples=LONG[170_000:].astype(np.float32)), format="SAC")
    return folder


def test_contiguous_files_are_one_extent(split):
    assert [(extent.span, extent.rate) for extent in opened(split).extents] == [(between(0, 2000), 100)]


@given(st.integers(-10 * 10**9, 1999 * 10**9), st.integers(11 * 10**9, 900 * 10**9))
def test_any_cut_has_the_samples_and_times_of_the_whole(split, start, length):
    span = between(start / 1e9, (start + length) / 1e9)
    (segment,) = opened(split).read(Z, span).segments
    expected = Segment(T0, 100.0, LONG).cut(span)
    assert segment.start == expected.start
    assert np.array_equal(segment.samples, expected.samples)


def test_a_short_read_decodes_little_and_indexing_nothing(split):
    archive = opened(split)
    assert archive.cached_bytes == 0
    archive.read(Z, between(700, 710))
    assert 0 < archive.cached_bytes < LONG.nbytes / 2


def test_the_cache_keeps_within_its_limit(split):
    archive = Archive(miniseed.index_miniseed(split / "c").blocks, cache_bytes=300_000)
    assert np.array_equal(archive.read(Z, EVER).segments[0].samples, LONG[:150_000])
    assert 0 < archive.cached_bytes <= 300_000


def test_pickles_without_its_cache(split):
    archive = opened(split)
    archive.read(Z, EVER)
    data = pickle.dumps(archive)
    copy = pickle.loads(data)
    assert len(data) < 10_000
    assert (copy.extents, copy.files) == (archive.extents, archive.files)
    assert np.array_equal(copy.read(Z, EVER).segments[0].samples, LONG)


def test_threads_read_the_same_samples(split):
    archive = Archive(miniseed.index_miniseed(split / "c").blocks, cache_bytes=300_000)
    starts = list(range(0, 1400, 97)) * 3
    with ThreadPoolExecutor(6) as pool:
        read = pool.map(lambda s: archive.read(Z, between(s, s + 90)).segments[0].samples, starts)
    assert all(np.array_equal(got, LONG[s * 100 : s * 100 + 9000]) for s, got in zip(starts, read, strict=True))


def test_multiplexed_records_of_mixed_lengths_across_chunks(tmp_path):
    codes = {"XX.AAA..HHZ": 512, "XX.AAA..HHN": 4096, "YY.BBBBB.10.EHZ": 256}
    data = {code: noise(400_000, seed) for seed, code in enumerate(codes)}
    records = []
    for code, length in codes.items():
        whole = packed(trace(code, samples=data[code]), reclen=length, encoding="INT32")
        records += [(begin / len(whole), whole[begin : begin + length]) for begin in range(0, len(whole), length)]
    (tmp_path / "mixed").write_bytes(b"".join(record for _, record in sorted(records)))
    assert (tmp_path / "mixed").stat().st_size > miniseed.CHUNK_BYTES
    archive, report = load_waveforms([tmp_path])
    assert all(line.read for line in report)
    assert [extent.span for extent in archive.extents] == [between(0, 4000)] * 3
    for code, samples in data.items():
        assert np.array_equal(archive.read(ChannelId(*code.split(".")), EVER).segments[0].samples, samples)


@pytest.mark.parametrize("byteorder", "<>")
@pytest.mark.parametrize("rate", [0.1, 1.0, 19.999998, 128.0, 3000.0])
def test_headers_agree_with_obspy(tmp_path, rate, byteorder):
    path = save(tmp_path / "a", trace(start_s=0.123456, rate=rate), byteorder=byteorder)
    (expected,), (extent,) = obspy.read(path), opened(path).extents
    assert (extent.span.start, extent.rate) == (
        expected.stats.starttime.ns,
        pytest.approx(expected.stats.sampling_rate),
    )


@pytest.mark.parametrize(("applied", "shift_s"), [(0, -0.15), (2, 0.0)])
def test_a_time_correction_counts_unless_already_applied(tmp_path, applied, shift_s):
    record = bytearray(packed(trace(samples=100)))
    record[36], record[40:44] = applied, (-1500).to_bytes(4, "big", signed=True)
    (tmp_path / "a").write_bytes(record)
    assert pieces(opened(tmp_path)) == [(at(shift_s), 100)]


@pytest.mark.parametrize("in_one_file", [True, False])
@pytest.mark.parametrize("start_s", [31.0, 30.01, 25.0, 30.004], ids=["gap", "one sample", "overlap", "off grid"])
def test_segments_keep_their_own_times(tmp_path, start_s, in_one_file):
    first, second = trace(), trace(start_s=start_s, samples=noise(1000, seed=1))
    for name, traces in {"a": [first, second]}.items() if in_one_file else {"a": [first], "b": [second]}.items():
        save(tmp_path / name, *traces)
    assert pieces(opened(tmp_path)) == [(T0, 3000), (at(start_s), 1000)]


def test_a_drifting_clock_never_moves_a_sample_by_half_an_interval(tmp_path):
    starts = [number * 1.0005 for number in range(60)]
    save(tmp_path / "a", *(trace(start_s=s, samples=np.full(100, n, np.int32)) for n, s in enumerate(starts)))
    segments = opened(tmp_path).read(Z, EVER).segments
    times = np.concatenate([segment.start + np.arange(len(segment.samples)) * 10**7 for segment in segments])
    assert np.abs(times[::100] - [at(start) for start in starts]).max() < 5 * 10**6


def test_samples_recorded_twice_are_kept_once(tmp_path):
    save(tmp_path / "a", trace(samples=LONG[:3000]))
    save(tmp_path / "b", trace(start_s=10, samples=LONG[1000:5000]))
    (segment,) = opened(tmp_path).read(Z, EVER).segments
    assert np.array_equal(segment.samples, LONG[:5000])


def test_a_change_of_rate_or_type_loses_nothing(tmp_path):
    floats = noise(1000).astype(np.float32) / 7
    save(tmp_path / "a", trace(), trace(start_s=30, samples=floats))
    save(tmp_path / "b", trace(start_s=40, samples=500, rate=99.99999))
    first, second = opened(tmp_path).read(Z, EVER).segments
    assert np.array_equal(first.samples, np.concatenate([noise(3000), floats]))
    assert (second.start, len(second.samples), second.rate) == (at(40), 500, pytest.approx(99.99999, abs=5e-6))


def test_nan_runs_become_gaps(tmp_path):
    samples = noise(1000).astype(np.float64)
    samples[[0, 300, 301, 999]] = np.nan, np.nan, np.inf, np.nan
    assert pieces(opened(save(tmp_path / "a", trace(samples=samples)))) == [(at(0.01), 299), (at(3.02), 697)]


def test_masked_runs_of_a_stream_become_gaps():
    merged = obspy.Stream([trace(samples=100), trace(start_s=2, samples=100)]).merge()
    (record,) = records_from_stream(merged)
    assert [segment.span for segment in record.channels[0].segments] == [between(0, 1), between(2, 3)]
    assert [one.stats.starttime.ns for one in stream_from_records([record])] == [at(0), at(2)]


@pytest.mark.parametrize("location", ["--", "__", "  "])
def test_spellings_of_a_blank_location(tmp_path, location):
    assert opened(save(tmp_path / "a", trace(f"XX.AAA.{location}.HHZ"))).extents[0].channel == Z


def test_a_cut_off_file_gives_its_whole_records_and_says_so(tmp_path):
    (tmp_path / "a").write_bytes(packed(trace(), encoding="INT32")[: 2 * 512 + 200])
    archive, report = load_waveforms([tmp_path])
    assert pieces(archive) == [(T0, 228)]
    assert [line.text for line in report if not line.read] == ["200 bytes outside whole miniSEED records"]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: os.truncate(path, 1024), "has changed"),
        (lambda path: save(path, trace(start_s=5)), "has changed"),
        (lambda path: path.write_bytes(path.read_bytes()[:64] + bytes(448) + path.read_bytes()[512:]), "damaged"),
    ],
)
def test_a_file_spoiled_after_indexing_raises(tmp_path, spoil, cause):
    archive = opened(path := save(tmp_path / "a.mseed", trace()))
    spoil(path)
    with pytest.raises(FileError, match=f"a.mseed: .*{cause}"):
        archive.read(Z, EVER)


@pytest.mark.parametrize("name", ["GSE2", "SLIST", "SACXY", "AH"])
def test_other_formats(tmp_path, name):
    trace(".AAA..BHZ", samples=500).write(str(tmp_path / "a"), name)
    archive = opened(tmp_path)
    (extent,) = archive.extents
    assert (extent.channel.station, extent.span.start) == ("AAA", T0)
    assert np.array_equal(archive.read(extent.channel, EVER).segments[0].samples, noise(500))


class _Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_pickle_is_never_loaded(tmp_path):
    (tmp_path / "a.pickle").write_bytes(pickle.dumps([obspy.Stream(), _Trap(tmp_path / "ran")], protocol=2))
    archive, (line,) = load_waveforms([tmp_path])
    assert (archive.extents, line.read, (tmp_path / "ran").exists()) == ((), False, False)


@pytest.mark.parametrize("samples", [noise(999), noise(999) * 700_000, noise(999) * 1e-9, noise(999).astype("f4") / 3])
def test_writing_loses_nothing(tmp_path, samples):
    segments = (Segment(at(0.000123), 250.0, samples), Segment(at(60), 250.0, samples))
    write_miniseed([Record(Z.station_id, (Channel(Z, segments),))], tmp_path / "a")
    written = obspy.read(tmp_path / "a")
    assert [one.stats.starttime.ns for one in written] == [at(0.000123), at(60)]
    assert all(np.array_equal(one.data, samples) for one in written)


def test_writing_refuses_a_code_that_would_be_cut(tmp_path):
    with pytest.raises(FileError, match="5 plain characters of a station code"):
        write_miniseed(records_from_stream([trace("XX.SIXSIX..HHZ")]), tmp_path / "a")
    assert not list(tmp_path.iterdir())
