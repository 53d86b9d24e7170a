"""The steps of docs/first-review.md, for its test and for its pictures."""

from seisviewer.model.event import EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND


def _unreviewed(driver):
    return {(p.channel.station, p.phase) for p in driver.session.committed.picks if p.status is Status.AUTOMATIC}


def walk(driver):
    """On the open demo. Checks what the page says, and yields the name of each picture when the window shows it."""
    assert round(driver.session.committed.magnitude.value, 1) == 2.4
    yield "review"

    driver.press("Tab", "Return", "Ctrl+1")
    assert _unreviewed(driver) == {("LRCH", "P"), ("PINE", "P")}
    driver.press("Return")
    assert driver.session.selected_pick == driver.pick("LRCH", "P")
    assert driver.pick("LRCH", "P").evidence.score < 0.25
    yield "doubtful-pick"

    driver.press("X", "Return", "Return")
    assert (driver.pick("LRCH", "P").status, driver.pick("PINE", "P").status) == (Status.REJECTED, Status.ACCEPTED)

    right, section = driver.pick("FIRS", "S"), driver.section
    driver.drag(section, driver.marker(section, right), driver.place_of(section, "FIRS", right.time + 2 * SECOND))
    assert driver.session.assessment.warnings.keys() == {right.id}
    yield "wrong-pick"

    driver.press("Ctrl+Z")
    assert driver.pick("FIRS", "S") == right
    driver.press("L")
    driver.press("C")
    assert {magnitude.kind for magnitude in driver.session.committed.magnitudes} == {"ML", "Mw", "Md"}
    assert driver.session.committed.state is EventState.CONFIRMED
