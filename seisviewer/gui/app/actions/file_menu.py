"""The File menu."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.review_header import SUFFIX
from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action
from seisviewer.gui.views import dialogs
from seisviewer.gui.views.common.choosers import choose_folder, choose_inputs, choose_output
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.review.imports.reading import Request
from seisviewer.review.opening import missing_files


def save_review_as(window: QWidget, services: Services) -> bool:
    session = services.session
    stem = session.review.path.stem if session.review.path else "review"
    path = choose_output(window, "Save the review as", stem + SUFFIX, {"SeisViewer review": (SUFFIX,)})
    return path is not None and services.saving.save_as(path)


def compare(window: QWidget, services: Services) -> None:
    shown = next((dialog for dialog in window.findChildren(dialogs.ComparisonDialog) if dialog.isVisible()), None)
    dialog = shown or dialogs.ComparisonDialog(
        window, services.view, services.session, services.jobs, services.importing
    )
    dialog.show()
    dialog.activateWindow()


def save_figure(window: QWidget, services: Services) -> None:
    from seisviewer.gui.views.figure import Subject, traces_in

    traces, panels = traces_in(window), [panel for panel in window.findChildren(Panel) if panel.in_sight]
    alone = [view for view in traces.widgets if not any(view in panel.findChildren(QWidget) for panel in panels)]
    subjects = [traces, *(Subject(view.accessibleName(), [view]) for view in alone), *map(Panel.as_subject, panels)]
    dialogs.FigureDialog(window, services.state, [subject for subject in subjects if subject.widgets]).open()


def file_actions(window: QWidget, services: Services) -> Iterator[Action]:
    files, session = services.files, services.session

    def with_files(title: str, use: Callable[[list[Path]], None]) -> Callable[[], None]:
        return lambda: use(paths) if (paths := choose_inputs(window, title)) else None

    def locate_files() -> None:
        if not missing_files(session.review):
            services.notices.hint("No file of this review is missing.")
        elif folder := choose_folder(window, "The folder that holds the missing files"):
            files.relink(folder)

    def is_open() -> bool:
        return not session.is_empty

    yield Action(
        "open",
        "File",
        "Open…",
        "Waveforms, picks, stations or a review, in any common format",
        with_files("Open", files.open_paths),
        ("Ctrl+O",),
    )
    yield Action(
        "open-folder",
        "File",
        "Open a folder…",
        "Everything in it, recognised by content and matched up",
        lambda: files.open_paths([folder]) if (folder := choose_folder(window, "Open a folder")) else None,
        ("Ctrl+Shift+O",),
    )
    yield Action(
        "sds",
        "File",
        "Open an SDS archive…",
        "By time and station",
        lambda: dialogs.SdsDialog(
            window,
            services.view,
            services.session,
            services.jobs,
            services.preferences,
            services.files,
            services.events,
        ).open(),
    )
    yield Action(
        "fdsn",
        "File",
        "Fetch from a data centre…",
        "Events, stations and waveforms by FDSN web services",
        lambda: dialogs.FdsnDialog(
            window, services.view, services.jobs, services.notices, services.preferences, services.files
        ).open(),
    )
    yield Action(
        "demo",
        "File/Examples",
        "Synthetic demo",
        "A made-up earthquake on 14 stations, with known true times",
        lambda: files.open_demo(Request()),
    )
    yield Action(
        "obspy-example",
        "File/Examples",
        "Real example",
        "The three-component record of a local earthquake that ships with ObsPy",
        files.open_obspy_example,
    )
    yield Action(
        "add",
        "File",
        "Import into this review…",
        "Add picks, stations, a model, more waveforms or a colleague's work",
        with_files("Import into this review", files.add_paths),
        ("Ctrl+I",),
        starts_group=True,
    )
    yield Action(
        "compare",
        "File",
        "Compare with imported work…",
        "Take or keep what imported files say otherwise than you",
        lambda: compare(window, services),
        enabled=lambda: services.importing.undecided,
    )
    yield Action(
        "relink",
        "File",
        "Locate files…",
        "Choose the folder that missing waveform files have moved to",
        locate_files,
        enabled=lambda: session.review.files,
    )
    yield Action(
        "load-report",
        "File",
        "Load report",
        "What was read, and what was skipped and why",
        lambda: dialogs.LoadReportDialog(window, services.view, session, services.files.report).open(),
    )
    yield Action(
        "save-as",
        "File",
        "Save as…",
        "Name or move the review. Edits are stored as you make them.",
        lambda: save_review_as(window, services),
        ("Ctrl+S",),
        enabled=is_open,
        starts_group=True,
    )
    yield Action(
        "export",
        "File",
        "Export…",
        "Picks and events as QuakeML, CSV and other formats",
        lambda: dialogs.ExportDialog(
            window,
            services.view,
            services.session,
            services.jobs,
            services.preferences,
            services.exporting,
            services.state.selection.ids,
        ).open(),
        ("Ctrl+E",),
        enabled=lambda: session.review.summaries,
    )
    yield Action(
        "export-view",
        "File",
        "Save as figure…",
        "The traces or a panel at a chosen size, as PDF, SVG or PNG",
        lambda: save_figure(window, services),
        enabled=is_open,
    )
    yield Action(
        "report",
        "File",
        "Report…",
        "An event or a catalogue, with its maps, plots and readings, as PDF or HTML",
        lambda: dialogs.ReportDialog(window, services.state).open(),
        ("Ctrl+P",),
        enabled=lambda: session.review.summaries,
    )
    yield Action(
        "close",
        "File",
        "Close the review",
        "Go back to the start page and its recent reviews",
        files.close,
        ("Ctrl+W",),
        enabled=is_open,
        starts_group=True,
    )
    yield Action("quit", "File", "Quit", "Close the window", window.close, ("Ctrl+Q",))
