"""Whose picks are in use, with what phase and weight, on the way in and out."""

from dataclasses import replace

import pytest

from seisviewer.formats.picks.obspy_catalog import to_catalog
from seisviewer.formats.picks.quakeml import source_of
from seisviewer.formats.picks.quakeml_read import read_flat_event
from seisviewer.formats.picks.registry import losses, write_events
from seisviewer.formats.picks.upgrade import upgraded
from seisviewer.formats.report import FileReport
from seisviewer.location.locator import locate
from seisviewer.model import edits
from seisviewer.model.event import Event
from seisviewer.model.times import SECOND, iso_time
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from tests.formats.picks.samples import located, read_sample, round_trip
from tests.formats.picks.test_quakeml import assert_valid, facts
from tests.location.jeju import TIME
from tests.location.test_readings import MODEL, STATIONS, exact_picks, is_at, with_bad_clocks

SETUP = Setup(tuple(STATIONS), MODEL)


def bulletin(preferred="new"):
    """`new` uses n0–n11. It calls n1 S against its hint, gives the late n2 no weight, and n3 half.

    `old` shares n0 and n2, and has late picks o4–o7 of its own. No origin uses the pP.
    """
    picks = [(f"n{n}", one) for n, one in enumerate(exact_picks())]
    picks += [(f"o{n}", replace(one, time=one.time + SECOND)) for n, (_, one) in enumerate(picks) if 4 <= n < 8]
    picks.append(("loose", replace(picks[0][1], phase="pP")))
    late = {"n2": SECOND // 4}
    phases = {key: one.phase for key, one in picks}
    text = "".join(
        f'<pick publicID="smi:test/{key}"><time><value>{iso_time(one.time + late.get(key, 0))}</value></time>'
        f'<waveformID networkCode="" stationCode="{one.channel.station}"/>'
        f"<phaseHint>{'P' if key == 'n1' else one.phase}</phaseHint></pick>"
        for key, one in picks
    )
    new = {f"n{n}": {2: 0, 3: 0.5}.get(n, 1) for n in range(12)}
    for name, weights in (("old", dict.fromkeys(["n0", "n2", "o4", "o5", "o6", "o7"], 1)), ("new", new)):
        arrivals = "".join(
            f'<arrival publicID="smi:test/{name}/{key}"><pickID>smi:test/{key}</pickID><phase>{phases[key]}</phase>'
            f"<timeWeight>{weight}</timeWeight></arrival>"
            for key, weight in weights.items()
        )
        text += (
            f'<origin publicID="smi:test/{name}"><time><value>{iso_time(TIME)}</value></time>'
            f"<latitude><value>46</value></latitude><longitude><value>7</value></longitude>"
            f"<depth><value>4000</value></depth><evaluationStatus>final</evaluationStatus>{arrivals}</origin>"
        )
    return (
        '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2">'
        '<eventParameters publicID="smi:test/all"><event publicID="smi:test/7">'
        f"<preferredOriginID>smi:test/{preferred}</preferredOriginID>{text}</event></eventParameters></q:quakeml>"
    )


@pytest.fixture
def event(tmp_path):
    return read_sample(tmp_path, bulletin())[0]


def keys(picks):
    return {pick.id.removeprefix("smi:test/") for pick in picks}


def named(event, key):
    return next(pick for pick in event.all_picks if pick.id == f"smi:test/{key}")


def uses(event):
    return {(p.id, p.phase, p.unused, p.weight, p.time) for p in event.picks}, keys(event.superseded_picks)


def test_the_preferred_origin_says_which_picks_count_and_how(event):
    assert (len(event.picks), keys(event.superseded_picks)) == (13, {"o4", "o5", "o6", "o7"})
    assert (named(event, "n1").phase, named(event, "n2").unused, named(event, "n3").weight) == ("S", True, 0.5)
    assert is_at(solution.located(event, SETUP).origin, within_km=0.005)


def test_locators_get_those_picks_and_weights(event, tmp_path):
    notes = write_events([event], tmp_path / "out.pha")
    lines = [line.split()[2:] for line in (tmp_path / "out.pha").read_text().splitlines()[1:]]
    assert (len(lines), lines[:4]) == (12, [["1.00", "P"], ["1.00", "S"], ["0.00", "P"], ["0.50", "S"]])
    assert "4 picks left out: used only by origins other than the preferred" in notes


def test_quakeml_goes_out_as_it_came(event, tmp_path):
    write_events([event], tmp_path / "out.xml", author="me")
    assert facts(tmp_path / "out.xml") == facts(tmp_path / "sample.txt")


def test_preferring_another_origin_brings_its_picks_back(event, tmp_path):
    old = solution.preferring(event, "smi:test/old", SETUP)
    assert keys(old.picks) == {"n0", "n2", "o4", "o5", "o6", "o7", "loose"}
    assert not named(old, "n2").unused
    assert uses(old) == uses(read_sample(tmp_path, bulletin("old"))[0])
    assert uses(solution.preferring(old, "smi:test/new", SETUP)) == uses(event)


def test_our_own_origin_gets_its_picks_back_too(event):
    ours = solution.located(event, SETUP)
    again = solution.preferring(solution.preferring(ours, "smi:test/old", SETUP), ours.origin.id, SETUP)
    assert (uses(again), again.origin.epicentre) == (uses(ours), pytest.approx(ours.origin.epicentre))


def edited(event):
    changes = [edits.toggled_use(named(event, key)) for key in ("n0", "n2")]
    return edits.with_picks(event, [*changes, edits.described(named(event, "n1"), phase="Sg")])


def test_the_analysts_choices_outrank_any_origin(event):
    there = solution.preferring(edited(event), "smi:test/old", SETUP)
    assert uses(solution.preferring(there, "smi:test/new", SETUP)) == uses(edited(event))
    assert named(there, "n0").unused


@pytest.mark.parametrize(
    "change",
    [
        edited,
        lambda event: solution.located(edited(event), SETUP),
        lambda event: solution.located(edits.with_picks(event, [edits.rejected(named(event, "n1"))]), SETUP),
        lambda event: solution.preferring(edited(event), "smi:test/old", SETUP),
    ],
)
def test_they_survive_quakeml_and_leave_the_imported_arrivals_alone(event, change, tmp_path):
    changed = change(event)
    (back,) = round_trip([changed], tmp_path, "quakeml")
    assert uses(back) == uses(changed)
    assert set(event.origins) <= set(back.origins)
    assert_valid(tmp_path / "out")


@pytest.mark.parametrize("format_name", ["hypo71", "nordic", "hypodd", "nonlinloc", "quakeml"])
@pytest.mark.parametrize("marks", [{"unused": True}, {"s_minus_p_only": True}, {"time_correction_s": -2.5}])
def test_no_locator_is_misled_by_a_bad_clock(format_name, marks, tmp_path):
    event = located(*with_bad_clocks(3, 2.5, **marks), time=TIME)
    (back,) = round_trip([event], tmp_path, format_name)
    assert is_at(locate(back.picks, STATIONS, MODEL), within_km=0.3)
    ((name, value),) = marks.items()
    can_say = {"s_minus_p_only": ("hypo71", "nordic", "quakeml"), "time_correction_s": ("hypo71", "quakeml")}
    kept = format_name in can_say.get(name, [format_name])
    assert sum(getattr(pick, name) == value for pick in back.picks) == 6 * kept
    assert any(note.startswith("6 picks") for note in losses([event], format_name)) != kept


def test_a_table_says_what_it_cannot_hold():
    p, s, other, *_ = exact_picks()
    picks = (replace(p, unused=True), replace(s, time_correction_s=1.5), replace(other, s_minus_p_only=True))
    assert losses([Event("a", picks)], "csv") == [
        "1 pick with the time correction added to the time: Picks CSV has no place for it",
        "Picks CSV has no place for: which stations give only S−P",
    ]


def test_a_hypo71_card_in_full(tmp_path):
    card = "ALPSIPU9 210314092656.71       61.04ES 2" + " " * 25 + "-1.25 42.5"
    (event,) = read_sample(tmp_path, f"{card}\n")
    p, s = event.picks
    assert (iso_time(p.corrected_time), s.quality, s.s_minus_p_only) == ("2021-03-14T09:26:55.460000Z", 2, True)
    assert [(one.kind, one.value, one.unit) for one in event.generic_amplitudes] == [("END", 42.5, "s")]
    write_events([event], tmp_path / "out.phs")
    assert (tmp_path / "out.phs").read_text().splitlines()[0] == card
    assert to_catalog([event])[0].picks[0].time.ns == p.corrected_time


@pytest.mark.parametrize(("field", "picks", "told"), [("9.e09", 1, "too large"), ("QUAKE", 2, "are ignored")])
def test_a_bad_time_correction_is_reported(field, picks, told, tmp_path):
    card = "ALPSIPU0 210314092656.71"
    (event,) = read_sample(tmp_path, f"{card:65}{field}\n{card.replace('ALPS', 'BERG')}\n", report := [])
    assert (len(event.picks), [told in line.text for line in report]) == (picks, [True])


def test_an_s_whose_marked_p_is_rejected_goes_out_without_weight(tmp_path):
    p, s, *_ = exact_picks()
    (back,) = round_trip([Event("a", (edits.rejected(replace(p, s_minus_p_only=True)), s))], tmp_path, "hypo71")
    assert [(pick.phase, pick.unused) for pick in back.picks] == [("S", True)]


def flattened(event):
    """As format 1 held it."""
    flat = read_flat_event(source_of(event)[0], FileReport(""))
    origins = tuple(replace(origin, agency_status="") for origin in flat.origins)
    return replace(flat, origins=origins, quakeml=event.quakeml)


def test_an_untouched_old_event_becomes_what_its_file_reads_as(event):
    assert (len(flattened(event).picks), upgraded(flattened(event))) == (17, event)
    assert upgraded(event) == event


def test_an_upgrade_leaves_the_analysts_work_as_it_is(event):
    old = flattened(event)
    work = [
        replace(named(old, "o4"), time=named(old, "o4").time + 1000),
        replace(named(old, "n1"), quality=1),
        edits.rejected(named(old, "n5")),
    ]
    old = edits.without_picks(edits.with_picks(old, work), {"smi:test/n6"})
    new = upgraded(old)
    assert set(work) <= set(new.picks)
    assert (keys(new.superseded_picks), keys(new.all_picks)) == ({"o7"}, keys(old.picks))
    assert upgraded(new) == new


def test_an_upgrade_keeps_the_picks_that_the_analysts_origin_was_made_from(event):
    old = solution.located(flattened(event), SETUP)
    new = upgraded(old)
    assert (new.picks, new.origin) == (old.picks, old.origin)


def test_an_upgrade_follows_the_origin_that_the_analyst_preferred(event):
    old = flattened(event)
    assert len(upgraded(replace(old, origins=old.origins[::-1])).picks) == 7


@pytest.mark.parametrize("xml", ["", "<broken", "<other/>"])
def test_an_event_without_readable_xml_is_not_upgraded(event, xml):
    old = replace(flattened(event), quakeml=xml)
    assert upgraded(old) == old
