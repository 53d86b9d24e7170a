"""An event's picks and magnitudes, as tables."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import OWN_METHOD, Magnitude
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import clock_time
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.magnitude_wording import StationRow, station_rows, why_none
from seisviewer.pipeline.magnitudes import own_magnitude
from seisviewer.pipeline.reliability import has_too_few_stations, magnitude_basis
from seisviewer.pipeline.wording import azimuth_text, decimal_text, signed, with_error
from seisviewer.report.document import Block, Heading, Paragraph, Row, Table, Tone, sentences
from seisviewer.report.origin_facts import magnitude_error, magnitude_source
from seisviewer.report.reported_event import ReportedEvent
from seisviewer.review.pick_fits import pick_fits
from seisviewer.source.network_magnitude import MD, ML, MW, OWN_KINDS

_PICK_TITLES = ("Station", "Channel", "Phase", "Time, UTC", "± s", "Quality", "First motion", "Distance", "Azimuth")
_FIT_TITLES = ("Residual, s", "Weight", "Status", "Remarks")
_PICK_NUMBERS = ("Time, UTC", "± s", "Quality", "Distance", "Azimuth", "Residual, s", "Weight")
_READING_TITLES = {ML: "Amplitude, mm", MW: "Corner, Hz", MD: "Coda, s"}


def _number(value: float | None, spec: str) -> str:
    return "" if value is None else format(value, spec)


def pick_blocks(reported: ReportedEvent) -> Iterator[Block]:
    event, assessment = reported.event, reported.assessment
    yield Heading("Readings")
    if not event.picks:
        yield Paragraph("None: the event has no picks.", Tone.FAINT)
        return
    fits, rows = pick_fits(reported.setup, event), []
    for station in reported.stations:
        azimuth = reported.distance_and_azimuth(station)[1]
        for pick in assessment.picks_by_station.get(station, ()):
            residual_s, weight, warning = fits[pick.id]
            cells = (
                str(station),
                f"{pick.channel.location} {pick.channel.channel}".strip(),
                pick.phase,
                clock_time(pick.time, reported.time_decimals + 1),
                _number(pick.uncertainty_s, ".2g" if (pick.uncertainty_s or 0) < 10 else ".0f"),
                _number(pick.quality, "d"),
                pick.polarity,
                reported.distance_text(station),
                "" if azimuth is None else azimuth_text(azimuth),
                "" if residual_s is None else signed(residual_s, reported.time_decimals),
                _number(weight, ".2f"),
                pick.status,
                "; ".join(_remarks(pick)),
            )
            tone = Tone.CAUTION if warning else Tone.PLAIN if pick.used else Tone.FAINT
            rows.append(Row(cells, tone, note=warning and f"Probably wrong: {warning}."))
    imported = event.origin and event.origin.method != OWN_METHOD and event.origin.epicentre
    model = f"“{reported.setup.model.name}”" + ", or iasp91 beyond 1,000 km" * assessment.distant
    key = sentences(
        any(pick.quality is not None for pick in event.picks) and "Quality runs from 0 (best) to 4",
        assessment.arrivals and "A residual is observed minus predicted, and an azimuth is from the epicentre",
        imported
        and assessment.arrivals
        and f"The origin is imported, but residuals are computed in the model {model}, "
        "which may not be the one that it was located in",
        imported
        and len(assessment.places) < len(reported.stations)
        and "For a station without coordinates, any distance and residual are the file's own",
        event.superseded_picks and f"Not listed: {len(event.superseded_picks):,} picks that only other origins use",
    )
    yield Paragraph(key, Tone.FAINT)
    yield Table((*_PICK_TITLES, *_FIT_TITLES), rows, _PICK_NUMBERS)


def _remarks(pick: Pick) -> Iterator[str]:
    remarks = (
        pick.unused and pick.status is not Status.REJECTED and "not used",
        pick.s_minus_p_only and "S−P only",
        pick.time_correction_s and f"time correction {signed(pick.time_correction_s)} s",
    )
    return (remark for remark in remarks if isinstance(remark, str) and remark)


def magnitude_blocks(reported: ReportedEvent) -> Iterator[Block]:
    event, setup, unmeasured = reported.event, reported.setup, _why_no_amplitude(reported)
    yield Heading("Magnitudes")
    if event.magnitudes:
        titles = ("Kind", "Value", "Source", "From", "Method", "")
        yield Table(titles, [_magnitude_row(reported, each) for each in event.magnitudes], ("Value",))
    is_located = event.origin and event.origin.epicentre
    absent = [why_none(event, kind, setup, unmeasured) for kind in OWN_KINDS if not own_magnitude(event, kind)]
    if not is_located:
        yield Paragraph("SeisViewer gives no magnitude, since the event is not located.", Tone.FAINT)
        return
    if absent:
        yield Paragraph(f"From SeisViewer: {'; '.join(absent)}.", Tone.FAINT)
    by_kind = {kind: {row.station: row for row in station_rows(event, kind, setup, unmeasured)} for kind in OWN_KINDS}
    by_kind = {kind: rows for kind, rows in by_kind.items() if any(row.reading for row in rows.values())}
    if by_kind:
        yield _station_table(reported, by_kind)
        key = (
            ML in by_kind and "An amplitude is zero to peak on a simulated Wood–Anderson record",
            "The readings are automatic unless an analyst moved them",
            any(each.method == OWN_METHOD and each.uncertainty for each in event.magnitudes)
            and "The ± of SeisViewer's magnitudes is the stations' scatter",
        )
        yield Paragraph(sentences(*key), Tone.FAINT)


def _why_no_amplitude(reported: ReportedEvent) -> Mapping[StationId, str]:
    """The reasons are not stored, so they are found again."""
    event, picked = reported.event, reported.assessment.picks_by_station
    if lacking := reported.recorded.intersection(picked) - {each.channel.station_id for each in event.amplitudes}:
        with suppress(SeisViewerError):
            found = measure(event, reported.waveforms, reported.setup)
            # Where some could be read and none is there, it was never measured.
            if event.amplitudes or not found.amplitudes:
                return {station: reason for station, reason in found.unmeasured.items() if station in lacking}
    return {}


def _magnitude_row(reported: ReportedEvent, magnitude: Magnitude) -> Row:
    setup, too_few = reported.setup, has_too_few_stations(magnitude)
    methods = {ML: f"scale: {setup.scale.name}", MW: "S-wave spectra", MD: f"scale: {setup.duration_scale.name}"}
    cells = (
        magnitude.kind or "M",
        with_error(magnitude.value, magnitude_error(magnitude), 2),
        magnitude_source(magnitude),
        magnitude_basis(magnitude),
        methods.get(magnitude.kind, "") if magnitude.method == OWN_METHOD else "",
        "preferred" if magnitude is reported.event.magnitude and reported.event.magnitudes[1:] else "",
    )
    return Row(cells, Tone.CAUTION if too_few else Tone.PLAIN)


def _station_table(reported: ReportedEvent, by_kind: Mapping[str, Mapping[StationId, StationRow]]) -> Table:
    measured, rows = {station for each in by_kind.values() for station in each}, []
    for station in (id_ for id_ in dict.fromkeys([*reported.stations, *sorted(measured)]) if id_ in measured):
        cells, kinds_by_note = [str(station)], dict[str, list[str]]()
        for kind, row in ((kind, each.get(station, StationRow(station, None))) for kind, each in by_kind.items()):
            cells += (
                "" if row.value is None else "> " * row.is_lower_bound + decimal_text(row.value, 2),
                row.reading,
            )
            kinds_by_note.setdefault(row.note, []).append(kind)
        notes = "; ".join(f"{', '.join(kinds)}: {note}" for note, kinds in kinds_by_note.items() if note)
        rows.append(Row((*cells, notes)))
    numbers = [title for kind in by_kind for title in (kind, _READING_TITLES[kind])]
    return Table(("Station", *numbers, "Remarks"), rows, numbers)
