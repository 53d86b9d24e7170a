import re
import shutil
import subprocess
from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from lxml import html

from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState, Magnitude, Origin
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.pick import Pick, Status
from seisviewer.model.progress import Cancelled
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory
from seisviewer.model.times import SECOND, Span, clock_time
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from seisviewer.report.canvas import Canvas, new_figure, report_style
from seisviewer.report.order import ReportOrder
from seisviewer.report.record_section import record_section
from seisviewer.report.reported_event import ReportedEvent
from seisviewer.report.writing import write_report
from seisviewer.review.coverage import Coverage
from seisviewer.synthetic.demo import demo_event

START = 1_700_000_000 * SECOND
NO_WAVEFORMS = WaveformsInMemory()
HOSTILE = r"<script>alert(1)</script> & $\frac{a$ (x\) Ωμέγα Землетрясение"
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="reading a PDF takes poppler's pdftotext")


@pytest.fixture(scope="module")
def demo():
    made = demo_event()
    waveforms, setup = WaveformsInMemory(made.records), Setup(tuple(made.stations))
    blank = Event("demo", span=Coverage(waveforms.extents).span)
    return process_event(blank, waveforms, setup, Picker()).event, setup, waveforms


def written(path, events, setup=None, waveforms=NO_WAVEFORMS, **order):
    """The report's text, on one line."""
    write_report(ReportOrder(path, **order), events, setup or Setup(), lambda _: waveforms)
    if path.suffix == ".pdf":
        text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True, check=True).stdout
    else:
        text = " ".join(html.parse(path).getroot().body.itertext())
    return " ".join(text.split())


def table(path, first_titles):
    for each in html.parse(path).iter("table"):
        titles, *rows = ([cell.text_content() for cell in row] for row in each.iter("tr"))
        if titles[: len(first_titles)] == first_titles:
            return [dict(zip(titles, row, strict=True)) for row in rows]
    raise AssertionError(f"no table starts with {first_titles}")


def catalogue(count, b=1.0):
    random = np.random.default_rng(3)
    magnitudes = 0.95 + random.exponential(1 / (b * np.log(10)), count)
    places = random.normal((38.3, 22.0, 8), (0.02, 0.06, 2), (count, 3)).tolist()
    return [
        Event(f"ev{n}", origins=(Origin(START + 600 * n * SECOND, *place),), magnitudes=(Magnitude(float(size)),))
        for n, (place, size) in enumerate(zip(places, magnitudes, strict=True))
    ]


def test_an_events_report_has_its_solution_and_every_pick_and_needs_no_other_file(demo, tmp_path):
    event, path = demo[0], tmp_path / "r.html"
    text = written(path, [event], *demo[1:])
    assert f"{clock_time(event.origin.time, date=True)} UTC ±" in text
    assert f"{event.origin.latitude:.3f}°N" in text
    assert f"Unreviewed: this event has not been confirmed in SeisViewer. Picks: {len(event.picks)} automatic" in text
    assert re.search(r"Magnitude ML 2\.\d+ ± \S+ \(SeisViewer, 1\d stations\)", text)
    assert float(re.search(r"Vp/Vs (\d\.\d+)", text)[1]) == pytest.approx(1.73, abs=0.015)
    listed = {(row["Station"], row["Phase"], row["Time, UTC"]) for row in table(path, ["Station", "Channel"])}
    assert listed == {(str(pick.station_id), pick.phase, clock_time(pick.time, 3)) for pick in event.picks}
    stations = {row["Station"]: row["ML"] for row in table(path, ["Station", "ML"]) if row["ML"]}
    assert stations == {str(each.station): f"{each.value:.2f}" for each in event.magnitude.stations}
    page = html.parse(path)
    assert len(page.findall(".//svg")) >= 3
    links = [value for each in page.iter() for key, value in each.items() if key.endswith(("href", "src"))]
    assert links
    assert all(link.startswith(("#", "data:")) for link in links)


def test_a_confirmed_event_still_owns_up_to_its_automatic_picks(demo, tmp_path):
    first, second, *others = demo[0].picks
    picks = (replace(first, status=Status.ACCEPTED), replace(second, status=Status.REJECTED), *others)
    text = written(tmp_path / "r.html", [replace(demo[0], picks=picks, state=EventState.CONFIRMED)], demo[1])
    assert f"Confirmed by an analyst. Picks: 1 accepted, {len(others)} automatic and unreviewed, 1 rejected." in text
    assert "There are no waveforms to draw." in text


def test_what_is_absent_has_a_reason_and_what_is_imported_says_so(tmp_path):
    lone = Event("lone", picks=(Pick(ChannelId("XX", "A", "", "HHZ"), "P", START),))
    text = written(tmp_path / "r.html", [lone])
    for reason in (
        "Not located: no station coord",
        "No map: there is no epicentre",
        "No diagram: no station has",
        "None: the event",
    ):
        assert reason in text
    origin = Origin(START, -33.5, -71.25, 30, fixed_depth=True, method="hypo71")
    given = Event("given", origins=(origin,), magnitudes=(Magnitude(5.1, "mb", agency="GUC"),))
    text = written(tmp_path / "r.html", [replace(given, mechanisms=(Mechanism(NodalPlane(0, 20, 90)),))])
    for fact in ("33.500°S 71.250°W", "30.0 km (fixed)", "Imported (hypo71)", "mb 5.1 (GUC)", "0/20/90 180/70/90"):
        assert fact in text


@pytest.mark.parametrize("suffix", [".html", pytest.param(".pdf", marks=needs_poppler)])
def test_users_text_stays_text(demo, tmp_path, suffix):
    event, setup, _ = demo
    code = r"$\x<b>$"
    picks = [
        replace(p, channel=p.channel._replace(station=code)) if p.channel.station == "ALDR" else p for p in event.picks
    ]
    named = replace(event, name=HOSTILE, comment=f"bell\x07 lone\udc80 {'long' * 80}", picks=tuple(picks))
    with matplotlib.rc_context({"text.usetex": True}):
        text = written(tmp_path / f"r{suffix}", [named], setup)
    assert f"Event {HOSTILE}" in text
    assert "bell<U+0007> lone<U+DC80>" in text
    assert "long" * 80 in text.replace(" ", "")
    # In the Wadati diagram and in the readings.
    assert text.count(code) >= 3
    assert suffix == ".pdf" or not html.parse(tmp_path / "r.html").xpath("//script | //b")


@needs_poppler
def test_a_character_that_no_font_has_is_written_as_its_code_and_told(tmp_path):
    order = ReportOrder(tmp_path / "r.pdf", title="a\U0010fffdb")
    notes = write_report(order, catalogue(1), Setup(), lambda _: NO_WAVEFORMS)
    assert notes == ["no installed font has 1 of its characters, which are written like <U+10FFFD>"]
    assert "a<U+10FFFD>b" in written(order.path, catalogue(1), title=order.title)


def test_a_catalogue_gives_its_b_value_and_leaves_false_events_out_of_it(tmp_path):
    events, path = catalogue(1500, b=1.3), tmp_path / "r.html"
    false = [replace(e, name="noise", state=EventState.FALSE, magnitudes=(Magnitude(6.0),)) for e in catalogue(200)]
    text = written(path, events + false)
    b, error = map(float, re.search(r"b = (\S+) ± (\S+) ", text).groups())
    assert abs(b - 1.3) < error < 0.15
    assert "1,700 (1,500 unreviewed, 200 false)" in text
    assert text.count("Left out: 200 false.") == 4
    assert "no pages of their own, since there are over 50" in text
    rows = table(path, ["No.", "Event"])
    assert [row["Origin time, UTC"] for row in rows] == sorted(clock_time(e.time, date=True) for e in events + false)
    assert rows[-1]["Mag."] == f"ML {events[-1].magnitude.value:.1f}"


@needs_poppler
def test_a_long_table_runs_over_pages_and_loses_no_row(tmp_path):
    text = written(tmp_path / "r.pdf", catalogue(200))
    assert re.findall(r"\bev(\d+) ", text) == [str(number) for number in range(200)]
    assert text.count("Origin time, UTC") == text.count("Page ") - 1 >= 3


def test_the_table_links_to_each_events_pages(tmp_path):
    written(tmp_path / "r.html", catalogue(3)[::-1])
    page = html.parse(tmp_path / "r.html")
    targets = [page.getroot().get_element_by_id(link.get("href")[1:]).text for link in page.iter("a")]
    assert targets == ["Event 1: ev0", "Event 2: ev1", "Event 3: ev2"]


def test_the_record_section_keeps_a_spike_at_its_time_and_a_gap_blank():
    channel, samples = ChannelId("XX", "A", "", "HHZ"), np.zeros(60_000)
    samples[12_345] = 1
    segments = (Segment(START, 100, samples[:30_000]), Segment(START + 400 * SECOND, 100, samples[40_000:]))
    waveforms = WaveformsInMemory([Record(channel.station_id, (Channel(channel, segments),))])
    event = Event("e", origins=(Origin(START + 100 * SECOND),), span=Span(START, START + 600 * SECOND))
    with report_style():
        figure = new_figure(180, 40)
        plot = record_section(ReportedEvent(event, Setup(), waveforms, Coverage(waveforms.extents)), None)
        plot.draw(Canvas(figure, 0, 0, 180, 40))
    before, after = figure.axes[0].lines
    # The axis runs downwards, so up is less.
    assert before.get_xdata()[before.get_ydata().argmin()] == pytest.approx(23.45)
    assert before.get_xdata().max() < 200 < 300 <= after.get_xdata().min()


@pytest.mark.parametrize("suffix", [".html", ".pdf"])
def test_a_cancelled_report_leaves_the_old_file_and_an_input_is_never_written(tmp_path, suffix):
    (path := tmp_path / f"r{suffix}").write_text("old")

    def cancel_late(done, message):
        if message == "ev1":
            raise Cancelled

    with pytest.raises(Cancelled):
        write_report(ReportOrder(path), catalogue(2), Setup(), lambda _: NO_WAVEFORMS, progress=cancel_late)
    with pytest.raises(FileError, match="is an input file"):
        write_report(ReportOrder(path), catalogue(2), Setup(), lambda _: NO_WAVEFORMS, protected=[path])
    assert [(each, each.read_text()) for each in tmp_path.glob(f"*{suffix}")] == [(path, "old")]


def test_one_stray_epicentre_does_not_turn_the_depth_section(tmp_path):
    stray = Event("stray", origins=(Origin(START, 41.0, 22.0, 8),))
    text = written(tmp_path / "r.html", [*catalogue(60), stray])
    assert int(re.search(r"Towards (\d+)°", text)[1]) == pytest.approx(90, abs=10)
    assert "Left out: 1 outside the swath." in text


def test_the_period_is_that_of_the_events_that_have_a_time(tmp_path):
    text = written(tmp_path / "r.html", [Event("no time"), *catalogue(3)], event_pages=False)
    assert "2023-11-14 22:13:20 to 2023-11-14 22:33:20" in text
