"""Differences, and what an import did, in words."""

from typing import NamedTuple

from seisviewer.calibration.wording import summary_text
from seisviewer.formats.report import counted
from seisviewer.model.event import OWN_METHOD, Origin
from seisviewer.model.pick import Pick, Polarity
from seisviewer.model.times import clock_time, seconds
from seisviewer.pipeline.wording import decimal_text, signed, significant
from seisviewer.review.imports.differences import Difference, Topic, Version
from seisviewer.review.imports.plan import ImportSummary

_TITLES = {
    Topic.KIND: "Type",
    Topic.ORIGIN: "Preferred origin",
    Topic.MODEL: "Velocity model",
    Topic.SCALE: "ML scale",
    Topic.CORRECTIONS: "Station corrections",
}
_MOTIONS = {Polarity.UP: "up", Polarity.DOWN: "down", Polarity.UNKNOWN: "no first motion"}


class Described(NamedTuple):
    what: str
    mine: str
    theirs: str


def described(difference: Difference) -> Described:
    mine, theirs = difference.mine, difference.theirs
    if pick := mine.pick or theirs.pick:
        return Described(f"{pick.station_id} {pick.phase}", *_pick_texts(mine.pick, theirs.pick))
    what = _TITLES.get(difference.topic, difference.topic.capitalize())
    if theirs.amplitude:
        what = f"{theirs.amplitude.channel} amplitude"
    elif theirs.stations:
        what = f"Place of {theirs.stations[0].id}"
    nothing = {Topic.FIXED_DEPTH: "free", Topic.EVENT: "not in this review"}.get(difference.topic, "none")
    return Described(what, _text(mine) or nothing, _text(theirs) or nothing)


def report_text(difference: Difference, event_name: str) -> str:
    what, mine, theirs = described(difference)
    return f"{f'{event_name} {what}'.strip()} differs from the review's, which is kept: {theirs}, against {mine}"


def outcome_text(outcome: ImportSummary) -> str:
    """What was taken without asking; empty if nothing was."""
    counts = ((outcome.new_events, "new event"), (outcome.picks, "pick"), (outcome.stations, "station"))
    parts = [counted(count, noun) for count, noun in (*counts, (outcome.others, "other item")) if count]
    if outcome.results or outcome.stray_results:
        strays = f" (and none for {counted(outcome.stray_results, 'event')} that this review does not have)"
        parts.append(counted(outcome.results, "further origin") + (strays if outcome.stray_results else ""))
    parts += [f"the ML scale of {outcome.scale}"] if outcome.scale else []
    parts += [f"corrections for {counted(outcome.corrections, 'station')}"] if outcome.corrections else []
    return ", ".join([*parts, *([f"the model {outcome.model}"] if outcome.model else [])])


def _pick_texts(mine: Pick | None, theirs: Pick | None) -> tuple[str, str]:
    """Of two picks, only what differs."""
    if not (mine and theirs):
        pick = mine or theirs
        whole = ", ".join(_pick_parts(pick)[1:3]) if pick else ""
        return (whole, "not in the file (taking rejects it)") if mine else ("none", whole)
    pairs = [(one, other) for one, other in zip(_pick_parts(mine), _pick_parts(theirs), strict=True) if one != other]
    shift = f" ({signed(seconds(theirs.time - mine.time), 3)} s)"
    new_time = clock_time(theirs.time, 3)
    theirs_text = ", ".join(other + shift if other == new_time else other for _, other in pairs)
    return ", ".join(one for one, _ in pairs), theirs_text or shift.strip()


def _pick_parts(pick: Pick) -> list[str]:
    return [
        pick.phase,
        clock_time(pick.time, 3),
        pick.status,
        "no quality" if pick.quality is None else f"quality {pick.quality}",
        "no uncertainty" if pick.uncertainty_s is None else f"± {pick.uncertainty_s:.3g} s",
        _MOTIONS[pick.polarity],
        pick.onset or "no onset",
        "not used" if pick.unused else "used",
        "S−P only" if pick.s_minus_p_only else "clock trusted",
        f"clock correction {pick.time_correction_s:g} s",
    ]


def _text(version: Version) -> str:
    if amplitude := version.amplitude:
        return f"{significant(amplitude.millimetres, 3)} mm at {clock_time(amplitude.time)}, {amplitude.status}"
    if version.origin:
        return _origin_text(version.origin)
    if event := version.event:
        return f"{clock_time(event.time or 0, date=True)}, {counted(len(event.picks), 'pick')}"
    if model := version.model:
        layers = "; ".join(f"{layer.top_km:zg} km: {layer.vp:g}, {layer.vs:g}" for layer in model.layers)
        return f"{model.name} (top: Vp, Vs) {layers}"
    if scale := version.scale:
        terms = f"spreading {scale.spreading:g}, attenuation {scale.attenuation:g}, constant {scale.constant:.3g}"
        return f"{scale.name}: {terms}"
    if version.corrections:
        return summary_text(version.corrections)
    if version.stations:
        return "; ".join(
            f"{s.latitude:z.4f}°, {s.longitude:z.4f}°, {s.elevation_m:z.0f} m" for s in version.stations if s.position
        )
    return " ".join(version.text.split()) if version.depth_km is None else f"{version.depth_km:zg} km"


def _origin_text(origin: Origin) -> str:
    place = "{:z.3f}°, {:z.3f}°".format(*origin.epicentre) if origin.epicentre else ""
    depth = "" if origin.depth_km is None else f"{decimal_text(origin.depth_km, 1)} km"
    kind = "from the picks" if origin.method == OWN_METHOD else "imported"
    return ", ".join(filter(None, (clock_time(origin.time), place, depth, kind)))
