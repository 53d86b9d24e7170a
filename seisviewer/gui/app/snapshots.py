"""A figure of what the window would show, drawn without a display."""

from dataclasses import replace

from seisviewer.formats.report import ReportLine
from seisviewer.gui.app.running import begin, settle, shown_window
from seisviewer.gui.app.window import MainWindow
from seisviewer.gui.state.notices import Severity
from seisviewer.gui.state.session import Session
from seisviewer.gui.views.figure import Figure, Subject, event_heading, size_on_screen, traces_in
from seisviewer.model.errors import SeisViewerError
from seisviewer.report.figure_size import FigureOrder, FigureSize
from seisviewer.review.imports.reading import Request

_WINDOW_SIZE = (1500, 1100)
_PANEL_SIZE = (800, 600)
_SECTION_SHARE = 0.72
_MOST_ROWS = 60


def snapshot(request: Request, order: FigureOrder, *, demo: bool, lesson: str | None) -> tuple[list[ReportLine], str]:
    with shown_window(_WINDOW_SIZE) as window:
        services, views = window.services, {"section": window.traces.section, "station": window.traces.station}
        if order.panel not in (None, *views, *window.docks.by_id):
            known = ", ".join([*views, *window.docks.by_id])
            raise SeisViewerError(f"there is no panel {order.panel!r}; choose from {known}")
        begin(window, request, demo=demo, lesson=lesson)
        if lesson is None:
            window.docks.stop()
            window.traces.share(_SECTION_SHARE)
            services.view.adjust(rows_a_page=_MOST_ROWS)
        settle(window)
        if errors := [notice.text for notice in window.banner.notices if notice.severity is Severity.ERROR]:
            raise SeisViewerError(errors[0])
        if order.event is not None:
            _show_event(services.session, order.event)
            settle(window)
        if not (services.session.rows or order.panel in window.docks.by_id):
            raise SeisViewerError(f"{request.paths[0] if request.paths else request.review}: has nothing to draw")
        if order.station is not None:
            _select_station(services.session, order.station)
        if order.panel in views:
            subject = Subject(views[order.panel].accessibleName(), [views[order.panel]])
        else:
            subject = _panel(window, order.panel) if order.panel else traces_in(window)
        settle(window)
        headed = subject.is_traces if order.heading is None else order.heading
        heading = event_heading(services.state, subject) if headed else ""
        size = FigureSize(*order.sides_mm) if order.sides_mm else size_on_screen(subject, heading)
        size = replace(size, dpi=order.dpi or size.dpi, font_pt=order.font_pt or size.font_pt)
        figure = Figure(services.state, subject, size, heading)
        figure.write(order.path)
        return services.files.report, figure.left_out


def _show_event(session: Session, name: str) -> None:
    named = [summary.id for summary in session.review.summaries.values() if name in (summary.name, summary.id)]
    if len(named) != 1:
        raise SeisViewerError(f"{len(named) or 'no'} events are named {name!r}")
    session.show_event(named[0])


def _select_station(session: Session, code: str) -> None:
    station = next((station for station in session.rows if code in (station.station, str(station))), None)
    if station is None:
        raise SeisViewerError(f"the event has no station {code!r}")
    session.select_station(station)


def _panel(window: MainWindow, id_: str) -> Subject:
    """It is opened alone, so that no other panel computes anything."""
    dock = window.docks.by_id[id_]
    dock.setFloating(True)
    dock.resize(*_PANEL_SIZE)
    dock.show()
    settle(window)
    assert dock.panel is not None
    return dock.panel.as_subject()
