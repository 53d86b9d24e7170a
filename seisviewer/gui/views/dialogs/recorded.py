"""The open waveforms in a few words."""

from seisviewer.association.detection.by_travel_time import placed_sites
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.formats.report import counted
from seisviewer.gui.state.session import Session
from seisviewer.model.codes import StationId
from seisviewer.model.times import calendar_date, clock_time
from seisviewer.review.coverage import Coverage


def recorded_text(coverage: Coverage) -> str:
    """Such as `22 stations, 2019-07-04 16:50:00 to 17:50:00 UTC`."""
    if not (span := coverage.span):
        return "no waveforms"
    end = clock_time(span.end, 0, date=calendar_date(span.end) != calendar_date(span.start))
    apart = f", in {len(coverage.recordings):,} separate recordings" if coverage.recordings[1:] else ""
    stations = counted(len(coverage.stations(span)), "station")
    return f"{stations}, {clock_time(span.start, 0, date=True)} to {end} UTC{apart}"


def unplaced_stations(session: Session) -> list[StationId]:
    """Those with waveforms and no coordinates."""
    if not (span := session.coverage.span):
        return []
    data = ContinuousData(session.waveforms, session.setup.stations)
    return sorted(set(data.recording(span)).difference(placed_sites(data, span)))
