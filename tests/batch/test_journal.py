import pytest

from seisviewer.batch import streaming
from seisviewer.batch.journal import Journal, TaskResult
from seisviewer.formats.picks.format import Export
from seisviewer.formats.picks.registry import FORMATS, write_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.walking import list_files
from seisviewer.model.errors import FileError
from seisviewer.model.progress import no_progress
from tests.batch.survey import made


@pytest.fixture
def journal(tmp_path):
    journal = Journal(tmp_path / "a.b.csv", "key")
    for mark, truth in enumerate(made().truths):
        journal.add(TaskResult(mark, (truth,)))
    yield journal
    journal.close(keep=True)


def test_it_gives_back_what_went_in_and_is_not_taken_for_input(journal, tmp_path):
    assert (list(journal), journal.picks, journal.mark) == (list(made().truths), 36, 2)
    assert journal.path.parent == tmp_path
    assert list_files([tmp_path], [], no_progress) == []


def test_two_runs_cannot_share_it(journal, tmp_path):
    with pytest.raises(FileError, match="another run is writing it"):
        Journal(tmp_path / "a.b.csv", "key")
    assert len(journal) == 3


@pytest.mark.parametrize("kept_bytes", [10, 5000])
def test_a_damaged_one_starts_afresh(journal, tmp_path, kept_bytes):
    journal.close(keep=True)
    journal.path.write_bytes(journal.path.read_bytes()[:kept_bytes])
    again = Journal(tmp_path / "a.b.csv", "key")
    assert again.mark is None
    again.close(keep=False)


@pytest.mark.parametrize("name", [name for name, format in FORMATS.items() if not format.writes_folder])
def test_writing_in_batches_gives_the_same_file(journal, tmp_path, monkeypatch, name):
    monkeypatch.setattr(streaming, "BATCH", 2)
    streaming.write_streamed(journal, FORMATS[name], Export(tmp_path / "streamed"), Selection.EVERYTHING)
    write_events(list(journal), tmp_path / "whole", name)
    streamed, whole = (
        [line for line in (tmp_path / file).read_text().splitlines() if "<eventParameters" not in line]
        for file in ("streamed", "whole")
    )
    assert streamed == whole
    assert len(whole) > 3
