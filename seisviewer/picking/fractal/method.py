"""The `fractal` method."""

from seisviewer.model.motion import Motion
from seisviewer.picking.findings import ResultBuilder
from seisviewer.picking.fractal.parameters import FractalParameters, defaults
from seisviewer.picking.fractal.roughness import Roughness
from seisviewer.picking.fractal.s_filter import SFilter
from seisviewer.picking.method import Method, PickConstraints, Result
from seisviewer.picking.search import FoundOnset, NoPick, OnsetSearch


def _run(motion: Motion, parameters: FractalParameters, given: PickConstraints) -> Result:
    search = OnsetSearch(motion, parameters, given)
    findings = ResultBuilder("fractal", search, given)
    return findings.run(
        lambda: Roughness(motion, parameters, search).find_p(findings),
        lambda p: SFilter(search, parameters, p, given).find_s(findings),
    )


def p_only(motion: Motion, parameters: FractalParameters, given: PickConstraints) -> tuple[Result, Roughness]:
    """The first half of the method, in a third of the time, and the means to ask for the fits behind its curves."""
    search = OnsetSearch(motion, parameters, given)
    findings, roughness = ResultBuilder("fractal", search, given), Roughness(motion, parameters, search)
    return findings.run(lambda: roughness.find_p(findings), _no_s), roughness


def _no_s(p: int) -> FoundOnset:
    raise NoPick("it was not sought")


METHOD = Method("fractal", "Fractal and polarization", defaults, _run)
