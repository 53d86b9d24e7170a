"""Each pick's residual, weight and warning, as an export gives them."""

from seisviewer.formats.picks.format import PickFit
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment


def pick_fits(setup: Setup, event: Event) -> dict[str, PickFit]:
    """By pick id. They are what the window shows."""
    assessment = Assessment.whole(event, setup)
    stated = {arrival.pick_id: arrival.residual_s for arrival in event.origin.arrivals} if event.origin else {}

    def fit_of(pick: Pick) -> PickFit:
        residual_s, warning = assessment.residual_s(pick), assessment.warnings.get(pick.id)
        if residual_s is None and "time" not in pick.edited:
            residual_s = stated.get(pick.id)  # without coordinates, the file's own still holds
        return PickFit(residual_s, assessment.weight(pick), warning.reason if warning else "")

    return {pick.id: fit_of(pick) for pick in event.picks}
