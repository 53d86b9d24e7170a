import gzip
from contextlib import closing

import pytest

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.batch.detection import Detector, detect_in_archive, detect_in_parallel
from seisviewer.batch.disk_index import DiskIndex
from seisviewer.batch.workers import Workers
from seisviewer.formats.loading import load_waveforms
from seisviewer.model.progress import Cancelled
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.setup import Setup
from tests.batch.survey import made, write_survey

SETTINGS = DetectionSettings()
SETUP = Setup(tuple(made().stations), made().model)


@pytest.fixture
def folder(tmp_path):
    return write_survey(tmp_path).continuous


def test_chunks_in_other_processes_give_the_events_of_one_run(folder):
    given = load_waveforms([folder])[0], SETUP, SETTINGS
    shares = []
    chunks = list(detect_in_parallel(*given, progress=lambda done, _: shares.append(done)))
    assert [len(events) for events in chunks] == [2, 1]
    assert [event for events in chunks for event in events] == list(detect(*given))
    assert sorted(set(shares)) == [0, 0.5]


def test_cancelling_leaves_no_process(folder, started):
    def progress(done, message):
        if started:
            raise Cancelled

    with pytest.raises(Cancelled):
        list(detect_in_parallel(load_waveforms([folder])[0], SETUP, SETTINGS, progress=progress))
    assert {process.poll() is None for process in started} == {False}


def test_a_packed_file_is_read_and_a_vanished_one_is_only_a_gap(folder):
    packed, vanishing, *_ = sorted(folder.iterdir())
    packed.write_bytes(gzip.compress(packed.read_bytes()))
    outcomes = []
    with closing(DiskIndex([folder])) as index:
        vanishing.unlink()
        detect_in_archive(index, Detector(SETUP, SETTINGS), Workers(), outcomes.append)
    events = [event for outcome in outcomes for event in outcome.events]
    assert len(events) == 3
    assert {pick.channel.station for event in events for pick in event.picks} == {"S01", "S03", "S04", "S05", "S06"}
    assert {line.path for outcome in outcomes for line in outcome.report} == {str(vanishing)}
