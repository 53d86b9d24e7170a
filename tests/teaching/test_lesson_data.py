"""Later phases, first motions and ObsPy's records in a lesson file."""

import pytest

from seisviewer.model import edits, slots
from seisviewer.model.errors import FileError
from seisviewer.model.pick import Polarity
from seisviewer.model.resources import resource_path
from seisviewer.model.times import nanoseconds
from seisviewer.teaching import obspy_records
from seisviewer.teaching.lesson import prepare
from seisviewer.teaching.lesson_file import read_lesson
from seisviewer.teaching.library import find_lessons, obspy_files
from tests.teaching.shipped import LESSONS, done_right, step_titled, untouched

EXAMPLE = 'obspy = "core/data/example.npz"'


def prepared(folder, keys):
    (path := folder / "mine.toml").write_text(f'title = "Mine"\n[[step]]\ntitle = "One"\ntext = "Look."\n{keys}')
    return prepare(read_lesson(path))[0]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("data = { fault = [10, 95, 0] }", r"fault must be \[strike, dip, rake\]"),
        ("data = { distances_km = [] }", "distances_km must be 1 to 60"),
        ("data = { distances_km = [50], depth_km = 40 }", "source in the crust"),
        ("data = { distance_deg = 120 }", "distance_deg must be from 30 to 90"),
        ("data = { stations = 3, site_gains = { S09 = 2 } }", "no station S09"),
        (f'data = {{ {EXAMPLE}, arrivals = {{ P = "noon" }} }}', "arrivals: P needs a time"),
        (f'data = {{ {EXAMPLE}, arrivals = {{ P = "2020-01-01T00:00Z" }} }}', "no samples at the times"),
        (f'data = {{ {EXAMPLE}, span = ["2020-01-01T00:00Z"] }}', r"span must be \[start, end\]"),
        ('data = { obspy = "__init__.py" }', r"__init__\.py"),
        ('zoom = ["P", "pP"]', "the data has no pP"),
    ],
)
def test_faulty_data_is_told_with_its_cause(tmp_path, keys, cause):
    with pytest.raises(FileError, match=f"mine.toml.*{cause}"):
        prepared(tmp_path, keys)


def test_a_station_or_a_wave_names_first_arrivals_and_a_phase_names_later_ones_too(tmp_path):
    def phases(names):
        ready = prepared(tmp_path, f"data = {{ distances_km = [20, 250] }}\npicks = {names}")
        return sorted(f"{pick.channel.station} {pick.phase}" for pick in ready.event.picks)

    assert phases(["P"]) == ["K020 Pg", "K250 Pn"]
    assert phases(["K250"]) == ["K250 Pn", "K250 Sn"]
    assert phases(["Pg", "K020 PmP"]) == ["K020 Pg", "K020 PmP", "K250 Pg"]


def test_first_motions_are_shown_only_where_asked_and_wrong_where_misread(tmp_path):
    ready = prepared(tmp_path, 'data = { stations = 3 }\npicks = ["P"]\nfirst_motions = ["S01"]\nmisread = ["S02"]')
    true = [pick.polarity for pick in ready.material.reference.picks if pick.wave == "P"]
    assert [pick.polarity for pick in ready.event.picks] == [true[0], "D" if true[1] == "U" else "U", ""]


@pytest.mark.parametrize(
    ("lesson", "title", "name", "onto", "shift_s", "passed", "said"),
    [
        ("teleseisms", "An echo", "pP", "pP", 1, True, "pP is 1.00 s late"),
        ("teleseisms", "An echo", "pP", "pP", 3, False, "pP is too late. Pick where its first swing begins."),
        ("teleseisms", "An echo", "pP", "sP", 0.5, False, "pP is too late. That is sP."),
        ("teleseisms", "An echo", "pP", "PcP", 0, False, "pP is too early. That is PcP."),
        ("teleseisms", "An echo", "P", "pP", 0, False, "Place another phase › pP"),
        ("teleseisms", "Minutes", "S", "sS", 2, False, "S is too late. That is sS."),
        ("pn-and-pg", "Ahead", "P", "Pg", 0.05, False, "P at K300 is too late. That is Pg."),
        ("pn-and-pg", "way round", "Pg", "Pg", 0, True, "Pg is on the onset"),
        ("pn-and-pg", "way round", "P", "Pg", 0, False, "press Shift+P"),
    ],
)
def test_a_later_phase_is_marked_under_its_own_name(lesson, title, name, onto, shift_s, passed, said):
    ready = step_titled(lesson, title)
    onset = ready.material.pick(ready.station, onto)
    pick = slots.placed(ready.event, onset.channel, name, onset.time + nanoseconds(shift_s))
    verdict = ready.step.task.check(untouched(ready)._replace(event=edits.with_picks(ready.event, [pick])))
    assert verdict.passed is passed
    assert said in verdict.text


def test_the_listed_obspy_files_are_all_that_the_lessons_read():
    data = {step.scene.data for lesson in LESSONS.values() for step in lesson.steps}
    real = [each for each in data if isinstance(each, obspy_records.ObsPyRecord)]
    assert len(real) >= 2
    assert obspy_files() == sorted({name for each in real for name in each.files})


def test_without_obspys_file_its_steps_say_why_and_the_rest_run(monkeypatch, tmp_path):
    monkeypatch.setattr(obspy_records, "obspy_path", lambda name: tmp_path / name)
    steps = [ready.step for ready in prepare(read_lesson(resource_path("lessons", "12-magnitude.toml")))]
    assert [step.task is not None for step in steps] == [True] * 4 + [False] * 2
    assert all("has no core/data/example.npz" in step.text for step in steps[4:])


def test_lessons_are_in_the_order_of_their_numbers():
    numbers = [int(lesson.path.stem.partition("-")[0]) for lesson in find_lessons().lessons]
    assert numbers == list(range(1, max(len(numbers), 10) + 1))


def test_among_several_first_motions_the_wrong_one_is_named():
    ready = step_titled("first-motions", "Push or pull")
    all_up = edits.with_picks(
        ready.event, [edits.described(pick, "", polarity=Polarity.UP) for pick in ready.event.picks]
    )
    assert ready.step.task.check(untouched(ready)._replace(event=all_up)).text.startswith("Look again at S06.")
    assert ready.step.task.check(done_right(ready))[:2] == (True, "")
    assert ready.step.task.solution(ready.material).endswith("is down at S06, up at S07, up at S08.")
