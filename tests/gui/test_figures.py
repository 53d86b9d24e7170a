import re
from xml.etree import ElementTree

import pytest
from PyQt6.QtCore import QPoint
from PyQt6.QtGui import QImage
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog

from seisviewer.cli.main import main
from seisviewer.gui.base.theme import DARK
from seisviewer.gui.views.figure import Figure, Subject, traces_in
from seisviewer.model.errors import SeisViewerError
from seisviewer.report.figure_size import FigureSize, parse_size

SVG = "{http://www.w3.org/2000/svg}"


def words(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


def figure_of(driver, subject, *size):
    return Figure(driver.services.state, subject, FigureSize(*size))


def type_into(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_the_dialog_writes_the_traces_at_the_size_typed_and_remembers_it(demo, tmp_path, monkeypatch):
    for suffix in ("png", "svg", "pdf"):
        path = tmp_path / f"view.{suffix}"
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked, path=path: (str(path), ""))
        demo.choose("export-view")
        dialog = demo.dialog()
        if suffix == "png":
            dialog.unit.setCurrentText("in")
            for field, text in ((dialog.width_field, "7"), (dialog.height_field, "5"), (dialog.dpi, "200")):
                type_into(field, text)
        assert not dialog.preview.pixmap().isNull()
        demo.click(dialog.go)
    png, svg = QImage(str(tmp_path / "view.png")), ElementTree.parse(tmp_path / "view.svg").getroot()
    assert (png.width(), png.height(), round(png.dotsPerMeterX() * 0.0254)) == (1400, 1000, 200)
    assert (svg.get("width"), svg.get("height")) == ("177.8mm", "127mm")
    assert "SY.ALDR" in words(tmp_path / "view.svg")
    assert svg.find(f".//{SVG}image") is None
    pdf = (tmp_path / "view.pdf").read_bytes()
    assert [float(side) for side in re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf).groups()] == [504, 360]
    assert b"/Subtype /Image" not in pdf


@pytest.mark.parametrize("panel", ["traces", "wadati", "residuals", "map", "magnitude", "curves"])
def test_theme_selection_and_pointer_leave_no_mark_and_the_window_is_as_it_was(demo, qtbot, panel):
    # The beach ball comes a moment after all else, and must not come between two pictures.
    qtbot.waitUntil(lambda: demo.panel("map").mechanism is not None, timeout=60_000)
    subject = traces_in(demo.window) if panel == "traces" else demo.panel(panel).as_subject()
    if panel == "traces":
        subject = Subject("Record section", [demo.section])
    pick = demo.pick("ALDR" if panel == "curves" else "CEDR", "S")
    plain = figure_of(demo, subject, 160, 100).image(800, 500)
    demo.view.set_theme(DARK)
    demo.session.select_pick(pick, follow=False)
    demo.hover(demo.section, demo.marker(demo.section, pick) + QPoint(30, 0))
    before = demo.window.grab().toImage()
    assert figure_of(demo, subject, 160, 100).image(800, 500) == plain
    demo.settle()
    assert demo.window.grab().toImage() == before


def test_a_panel_has_its_results_but_no_hint_or_button(demo, tmp_path):
    figure_of(demo, demo.panel("magnitude").as_subject(), 120, 100).write(tmp_path / "ml.svg")
    text = " ".join(words(tmp_path / "ml.svg"))
    assert re.search(rf"ML {demo.session.committed.magnitude.value:.2f} ±", text)
    assert not re.search("Drag|Drop|Measure|⋯", text)


def test_lettering_has_its_size_on_paper_whatever_the_figures(demo, tmp_path):
    for width_mm, font_pt in ((85, 7), (170, 7), (170, 12)):
        figure_of(demo, demo.panel("wadati").as_subject(), width_mm, 90, 300, font_pt).write(tmp_path / "w.svg")
        root = ElementTree.parse(tmp_path / "w.svg").getroot()
        label = next(text for text in root.iter(f"{SVG}text") if text.text == "ALDR")
        points_a_unit = width_mm / 25.4 * 72 / float(root.get("viewBox").split()[2])
        assert float(label.get("font-size")) * points_a_unit == pytest.approx(font_pt, rel=0.02)


def test_each_part_of_an_svg_is_clipped_in_its_own_place(demo, tmp_path):
    figure_of(demo, traces_in(demo.window), 180, 130).write(tmp_path / "t.svg")
    root = ElementTree.parse(tmp_path / "t.svg").getroot()
    ids = [each.get("id") for each in root.iter() if each.get("id")]
    assert len(ids) == len(set(ids))
    outlines = {f"url(#{clip.get('id')})": clip[0].get("d") for clip in root.iter(f"{SVG}clipPath")}
    checked = 0
    for group in root.iter(f"{SVG}g"):
        if outline := outlines.get(group.get("clip-path")):
            ys = [float(y) for y in re.findall(r",(\S+)", outline)]
            for inner in group:
                for text in (text for text in inner.iter(f"{SVG}text") if text.text[0] in "PS"):
                    y = float(text.get("y")) + float(inner.get("transform")[:-1].split(",")[-1])
                    assert min(ys) < y < max(ys)
                    checked += 1
    assert checked >= 2 * 14 + 2


def test_what_cannot_be_drawn_is_refused_and_what_does_not_fit_is_told(demo, demo_files, tmp_path):
    with pytest.raises(SeisViewerError, match=r"needs at least \d+ × \d+ mm with 20 pt"):
        figure_of(demo, traces_in(demo.window), 60, 40, 300, 20).write(tmp_path / "a.pdf")
    with pytest.raises(SeisViewerError, match="too many"):
        figure_of(demo, traces_in(demo.window), 1000, 1000, 2400).write(tmp_path / "a.png")
    with pytest.raises(SeisViewerError, match="has nothing to draw"):
        figure_of(demo, demo.panel("declaration").as_subject(), 180, 80).write(tmp_path / "a.svg")
    assert not [*tmp_path.glob("a.*"), *tmp_path.glob(".*part*")]
    (tmp_path / "input.png").symlink_to(demo.session.review.files[0])
    with pytest.raises(SeisViewerError, match="is an input file"):
        figure_of(demo, traces_in(demo.window), 180, 130).write(tmp_path / "input.png")
    low = figure_of(demo, Subject("Record section", [demo.section]), 180, 30)
    low.write(tmp_path / "low.png")
    assert re.fullmatch(r"It shows \d of the 14 stations\.", low.left_out)


def test_a_change_of_theme_leaves_the_numbers_on_an_axis(demo):
    axis = demo.panel("residuals").plot.getAxis("left")
    demo.view.set_theme(DARK)
    assert axis.autoSIPrefixScale == 1


def test_snapshot_draws_a_panel_at_a_size(qapp, tmp_path, capsys):
    station = ["--panel", "station", "--station", "CEDR", "--size", "7x2.5in", "--no-heading"]
    assert main(["snapshot", "--demo", *station, "-o", str(tmp_path / "s.svg")]) == 0
    assert [word for word in words(tmp_path / "s.svg") if "SY." in word or "demo" in word] == ["SY.CEDR"]
    assert main(["snapshot", "--demo", "--panel", "map", "--size", "2x3in", "-o", str(tmp_path / "m.png")]) == 0
    assert QImage(str(tmp_path / "m.png")).height() == 900
    assert main(["snapshot", "--demo", "--panel", "mop", "-o", str(tmp_path / "n.png")]) == 1
    assert "wadati, map" in capsys.readouterr().err


@pytest.mark.parametrize("text", ["180x120", "0x10in", "5000x100mm", "nanxnanmm", "-80x60mm"])
def test_bad_sizes_are_refused(text):
    with pytest.raises(SeisViewerError, match=text):
        parse_size(text)
