import pytest

from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.sds import is_sds, sds_contents, sds_files
from seisviewer.model.errors import FileError
from tests.formats.opening.samples import Z, between, save, trace

DAY = 86_400


@pytest.fixture
def root(tmp_path):
    for code in ("XX.AAA..HHZ", "XX.AAA.10.BHZ", "YY.ABC..HHZ"):
        network, station, _, channel = code.split(".")
        for year, day, start_s in ((2021, 365, 0), (2022, 1, 40), (2022, 3, 2 * DAY + 40)):
            path = tmp_path / f"{year}/{network}/{station}/{channel}.D/{code}.D.{year}.{day:03}"
            save(path, trace(code, start_s, 4000))
    (tmp_path / "2021/XX/notes.txt").write_text("not a station")
    return tmp_path


def test_a_span_across_new_year_reads_as_one(root):
    waveforms, _ = load_waveforms(sds_files(root, between(35, 60), "XX.AAA..HHZ"))
    assert [segment.span for segment in waveforms.read(Z, between(35, 60)).segments] == [between(35, 60)]
    assert len(waveforms.files) == 2


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        ([], "AAA.10.BHZ AAA..HHZ ABC..HHZ"),
        (["abc"], "ABC..HHZ"),
        ("XX.*", "AAA.10.BHZ AAA..HHZ"),
        ("*.A*.BH?, YY.ABC", "AAA.10.BHZ ABC..HHZ"),
        (["XX.AAA.--.*"], "AAA..HHZ"),
        (["ZZ.*"], ""),
    ],
)
def test_patterns(root, patterns, expected):
    files = sds_files(root, between(DAY / 2, DAY), patterns)
    assert [file.name[3:].removesuffix(".D.2022.001") for file in files] == expected.split()


def test_contents(root):
    contents = {entry.channel: entry for entry in sds_contents(root)}
    assert (len(contents), contents[Z].days, contents[Z].span) == (3, 3, between(30 - DAY, 30 + 3 * DAY))


def test_another_folder_is_refused(root):
    assert (is_sds(root), is_sds(root / "2021")) == (True, False)
    with pytest.raises(FileError, match="2021: is not an SDS archive"):
        sds_files(root / "2021", between(0, 1))
