"""Confirmed and false in QuakeML, beside another agency's statuses."""

from dataclasses import replace

import pytest

from seisviewer.formats.picks.obspy_catalog import to_catalog
from seisviewer.model.event import Event, EventState
from tests.formats.picks.samples import FOREIGN_QUAKEML, pick, read_sample, round_trip
from tests.formats.picks.test_quakeml import assert_valid


def evaluation(event):
    origin = to_catalog([event])[0].preferred_origin()
    return origin.evaluation_mode, origin.evaluation_status


def agencys(folder, mode, status, kind=None):
    parts = {"evaluationMode": mode, "evaluationStatus": status}
    text = FOREIGN_QUAKEML.replace("<depth>", "".join(f"<{k}>{v}</{k}>" for k, v in parts.items() if v) + "<depth>")
    return read_sample(folder, text.replace("<x:felt>", f"<type>{kind}</type><x:felt>" if kind else "<x:felt>"))[0]


@pytest.mark.parametrize("state", EventState)
def test_an_event_with_no_origin_keeps_its_state_and_type(state, tmp_path):
    (back,) = round_trip([Event("lone", (pick(),), state=state, kind="quarry blast")], tmp_path, "quakeml")
    assert (back.state, back.kind, back.origins) == (state, "quarry blast", ())
    assert_valid(tmp_path / "out")


@pytest.mark.parametrize("mode", [None, "automatic", "manual"])
@pytest.mark.parametrize("status", [None, "preliminary", "rejected"])
def test_a_verdict_on_an_imported_origin_is_standard_and_can_be_withdrawn(mode, status, tmp_path):
    event = agencys(tmp_path, mode, status)
    assert (event.state, evaluation(event)) == (EventState.UNREVIEWED, (mode, status))
    for _ in range(2):
        (event,) = round_trip([replace(event, state=EventState.CONFIRMED)], tmp_path, "quakeml")
        assert (event.state, evaluation(event)) == (EventState.CONFIRMED, (mode or "manual", "confirmed"))
        assert event.origin.agency_status == (status or "")
    assert_valid(tmp_path / "out")
    (event,) = round_trip([replace(event, state=EventState.FALSE)], tmp_path, "quakeml")
    assert (event.state, evaluation(event)[1]) == (EventState.FALSE, "rejected")
    assert evaluation(replace(event, state=EventState.UNREVIEWED)) == (mode, status)


def test_an_agencys_false_event_goes_out_as_it_came(tmp_path):
    event = agencys(tmp_path, "automatic", "preliminary", "not existing")
    assert (event.state, evaluation(event)) == (EventState.FALSE, ("automatic", "preliminary"))
