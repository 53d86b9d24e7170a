"""Writing a report in the background."""

from dataclasses import replace

from seisviewer.dsp.bands import LOCAL_BAND, TELESEISMIC_BAND
from seisviewer.gui.state.notices import Notice, Severity
from seisviewer.gui.state.window_state import WindowState
from seisviewer.model.progress import Progress
from seisviewer.report.order import ReportOrder, scope_text
from seisviewer.review.event_choice import EventChoice


def start_report(state: WindowState, order: ReportOrder, choice: EventChoice) -> None:
    """Of the events as they stand now; editing can go on meanwhile."""
    session, path, band = state.session, order.path, state.view.display.active_band
    review, setup, waveforms, inputs = session.review, session.setup, session.waveforms, session.protected_files
    read, chosen = review.frozen(choice), len(choice.among(review.summaries.values()))
    order = replace(
        order,
        scope=scope_text(chosen, len(review.summaries), confirmed=choice.confirmed_only),
        author=", ".join(filter(None, (state.preferences.analyst, state.preferences.agency))),
        section_line=state.listing.drawn_section,
        # The window itself goes between these two, by the event's distance.
        band=None if band in (LOCAL_BAND, TELESEISMIC_BAND) else band,
    )

    def work(progress: Progress) -> list[str]:
        from seisviewer.report.writing import write_report  # matplotlib is slow to import

        return write_report(order, read(progress), setup, lambda _: waveforms, protected=inputs, progress=progress)

    def done(notes: list[str]) -> None:
        state.notices.post(Notice("report", f"{'; '.join([f'Wrote {path}', *notes])}.", Severity.INFO))

    state.jobs.run(f"report {path}", work, done, label=f"Writing {path.name}", essential=True)
