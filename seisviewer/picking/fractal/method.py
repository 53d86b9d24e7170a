"""The `fractal` method."""

from seisviewer.model.motion import Motion
from seisviewer.picking.findings import Findings
from seisviewer.picking.fractal.parameters import FractalParameters, defaults
from seisviewer.picking.fractal.roughness import Roughness
from seisviewer.picking.fractal.s_filter import SFilter
from seisviewer.picking.method import Given, Method, Result
from seisviewer.picking.search import NoPick, Search


def _run(motion: Motion, parameters: FractalParameters, given: Given) -> Result:
    search = Search(motion, parameters)
    findings = Findings("fractal", search, given)
    return findings.run(
        lambda: Roughness(motion, parameters, search).find_p(findings),
        lambda p: SFilter(search, parameters, p, given).find_s(findings),
    )


def p_only(motion: Motion, parameters: FractalParameters, given: Given) -> tuple[Result, Roughness]:
    """The first half of the method, in a third of the time, and the means to ask for the fits behind its curves."""
    search = Search(motion, parameters)
    findings, roughness = Findings("fractal", search, given), Roughness(motion, parameters, search)
    return findings.run(lambda: roughness.find_p(findings), _no_s), roughness


def _no_s(p: int) -> int:
    raise NoPick("it was not sought")


METHOD = Method("fractal", "Fractal and polarization", defaults, _run)
