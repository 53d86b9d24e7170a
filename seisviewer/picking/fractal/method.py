"""The `fractal` method."""

from seisviewer.model.motion import Motion
from seisviewer.picking.findings import Findings
from seisviewer.picking.fractal.parameters import FractalParameters, defaults
from seisviewer.picking.fractal.roughness import Roughness
from seisviewer.picking.fractal.s_filter import SFilter
from seisviewer.picking.method import Given, Method, Result
from seisviewer.picking.search import Search


def _run(motion: Motion, parameters: FractalParameters, given: Given) -> Result:
    search = Search(motion, parameters)
    findings = Findings("fractal", search, given)
    return findings.run(
        lambda: Roughness(motion, parameters, search).find_p(findings),
        lambda p: SFilter(search, parameters, p, given).find_s(findings),
    )


METHOD = Method("fractal", "Fractal and polarization", defaults, _run)
