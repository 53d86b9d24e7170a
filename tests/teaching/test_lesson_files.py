import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.resources import resource_path
from seisviewer.teaching.lesson import prepare
from seisviewer.teaching.lesson_file import read_lesson
from seisviewer.teaching.library import find_lessons, lesson_named
from tests.teaching.teacher import prepared_review

STEP = 'title = "Mine"\n[[step]]\ntitle = "One"\ntext = "Look."\n'
TASK = STEP + '[step.task]\nprompt = "?"\n'


@pytest.fixture
def write(user_folder):
    def write_lesson(text, name="mine.toml"):
        (user_folder / "lessons").mkdir(exist_ok=True)
        (user_folder / "lessons" / name).write_text(text, encoding="utf-8")
        return user_folder / "lessons" / name

    return write_lesson


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title = ", "Invalid value"),
        ('title = "x"', "has no [[step]]"),
        (STEP + "panles = []", "step 1: unknown key panles; is it panels?"),
        (STEP + 'panels = ["gama"]', "there is no panel gama; there are gamma"),
        (STEP + 'zoom = ["P-1", "__import__"]', "zoom must be two times"),
        (STEP + "display = { filter = [5, 1] }", "step 1, display: filter must be [low, high]"),
        (STEP + "data = { magnitude = nan }", "magnitude must be a number"),
        (STEP + "data = { stations = 100000 }", "stations must be from 1 to 60"),
        (TASK + 'kind = "essay"', "step 1, task: kind must be one of"),
        (TASK + 'kind = "number"\ntolerance = 1', "answer is missing"),
        (
            TASK + 'kind = "choice"\nchoices = [{ text = "a", right = true }, { text = "b" }]',
            "choices 2: why is missing",
        ),
    ],
)
def test_a_faulty_file_is_named_with_its_cause_and_the_rest_load(write, text, cause):
    path = write(text)
    library = find_lessons()
    assert len(library.lessons) >= 8
    with pytest.raises(FileError) as raised:
        read_lesson(path, ["gamma"])
    assert str(raised.value).startswith(str(path))
    assert cause in raised.value.cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STEP + 'station = "NOPE"', "step 1: the data has no station NOPE"),
        (STEP + 'data = { files = ["gone.mseed"] }', "gone.mseed: no such file"),
        (TASK + 'kind = "pick"\npicks = ["Q"]', "no reference pick Q"),
    ],
)
def test_what_the_data_lacks_is_told_before_the_lesson_starts(write, text, cause):
    with pytest.raises(FileError, match=f"mine.toml.*{cause}"):
        prepare(read_lesson(write(text)))


def test_the_users_lessons_join_or_replace_the_shipped_ones(write):
    write(STEP, "10-mine.toml")
    write(STEP, "filters.toml")
    write("[", "broken.toml")
    names = [lesson.name for lesson in find_lessons().lessons]
    assert (names.index("filters"), names[-1]) == (7, "mine")
    assert lesson_named("filters").title == "Mine"
    with pytest.raises(FileError, match=r"broken\.toml"):
        lesson_named("broken")
    with pytest.raises(SeisViewerError, match=r"no lesson nope; the lessons are p-and-s, .*mine"):
        lesson_named("nope")


def test_a_lesson_on_a_teachers_review_takes_its_picks_and_leaves_the_file_alone(tmp_path):
    path, event = prepared_review(tmp_path)
    before = path.read_bytes()
    (tmp_path / "lab.toml").write_text(STEP + 'data = { files = ["lab.seisviewer"], event = "lab-1" }\npicks = ["S02"]')
    (ready,) = prepare(lesson_named(str(tmp_path / "lab.toml")))
    assert {pick.time for pick in ready.event.picks} == {p.time for p in event.picks if p.channel.station == "S02"}
    assert path.read_bytes() == before


def test_a_lesson_on_bare_waveforms_shows_them(tmp_path):
    prepared_review(tmp_path)
    (tmp_path / "lab.toml").write_text(STEP + 'data = { files = ["lab.mseed"] }')
    (ready,) = prepare(read_lesson(tmp_path / "lab.toml"))
    assert (ready.station.station, ready.zoom.duration_s > 30) == ("S01", True)


@given(line=st.integers(0, 200), value=st.sampled_from(["1", "-1e999", '"x"', "[]", "[[1]]", "{}", "true", "[{}]"]))
def test_any_value_in_any_place_gives_a_lesson_or_a_file_error(tmp_path, line, value):
    lines = resource_path("lessons", "6-wadati-and-location.toml").read_text(encoding="utf-8").splitlines()
    settings = [number for number, text in enumerate(lines) if text.partition(" = ")[0].isidentifier()]
    number = settings[line % len(settings)]
    lines[number] = f"{lines[number].partition(' = ')[0]} = {value}"
    (path := tmp_path / "changed.toml").write_text("\n".join(lines), encoding="utf-8")
    try:
        outcome = read_lesson(path).path
    except FileError as error:
        outcome = error.path
    assert str(outcome) == str(path)
