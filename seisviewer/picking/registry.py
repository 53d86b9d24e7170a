"""Every picker by name: ours, those that other packages register, and SeisBench's models."""

import logging
from dataclasses import fields, is_dataclass, replace
from functools import cache
from importlib.metadata import entry_points
from typing import Any

from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.evidence import PickerSettings
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.auto.method import AUTO
from seisviewer.picking.confining import confined
from seisviewer.picking.fractal.method import METHOD as FRACTAL
from seisviewer.picking.kim import ALLEN, BAER_KRADOLFER, ENVELOPE
from seisviewer.picking.method import NO_CONSTRAINTS, Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.seisbench import PREFIX as SEISBENCH
from seisviewer.picking.wavelet import METHOD as WAVELET

PLUGIN_GROUP = "seisviewer.pickers"
_BUILT_IN: dict[str, Method[Any]] = {
    method.name: method for method in (AUTO, FRACTAL, WAVELET, BAER_KRADOLFER, ALLEN, ENVELOPE)
}
_log = logging.getLogger(__name__)


class UnknownMethodError(SeisViewerError):
    """No picker has that name."""


def methods() -> dict[str, Method[Any]]:
    """Without SeisBench's models, which are loaded only when named."""
    return _BUILT_IN | plugins()


def find_method(name: str) -> Method[Any]:
    """Plug-ins are loaded only if the name is not one of ours."""
    if name.startswith(SEISBENCH):
        from seisviewer.picking.seisbench.method import seisbench_method

        return seisbench_method(name)
    method = _BUILT_IN.get(name) or plugins().get(name)
    if method is None:
        raise UnknownMethodError(f"there is no method {name!r}; choose from {', '.join(methods())}, {SEISBENCH}MODEL")
    return method


def run_method(
    name: str,
    motion: Motion,
    variant: Variant = Variant.TUNED,
    preset: Preset | None = None,
    parameters: Any = None,
    given: PickConstraints = NO_CONSTRAINTS,
) -> Result:
    """Without `parameters`, the variant's defaults for `preset` are used; without that, the record chooses one."""
    method = find_method(name)
    if parameters is None:
        preset = Preset(preset or choose_preset(motion))
        parameters = method.defaults(Variant(variant), preset)
        settings = settings_of(name, parameters, variant, preset)
    else:
        settings = settings_of(name, parameters)

    def run(part: Motion) -> Result:
        return method.run(part, parameters, given)

    result = confined(run, motion, given.p_search) if given.p_search and given.p_time is None else run(motion)
    return replace(result, picks=tuple(_signed(pick, settings) for pick in result.picks))


def settings_of(method: str, parameters: Any, variant: str = "", preset: str = "") -> PickerSettings:
    values = (
        {each.name: getattr(parameters, each.name) for each in fields(parameters)} if is_dataclass(parameters) else {}
    )
    text = ",".join(
        f"{name}={value:g}" if type(value) is float else f"{name}={value}" for name, value in values.items()
    )
    return PickerSettings(method, str(variant), str(preset), text)


def _signed(pick: Pick, settings: PickerSettings) -> Pick:
    """A plug-in may have changed the quality that `describe_onset` gave, and then its reason no longer holds."""
    if pick.evidence is None or pick.evidence.quality != pick.quality:
        pick = with_evidence(pick, quality=pick.quality, quality_reason="set by the picker")
    return with_evidence(pick, picker=settings)


@cache
def plugins() -> dict[str, Method[Any]]:
    """The pickers that other packages register. One that is broken is logged and left out."""
    found: dict[str, Method[Any]] = {}
    for entry in entry_points(group=PLUGIN_GROUP):
        try:
            method = entry.load()
        except Exception as error:  # another package's code can raise anything
            _log.warning("picker plug-in %s was skipped: %s", entry.name, cause_of(error))
            continue
        if not isinstance(method, Method):
            _log.warning("picker plug-in %s was skipped: %s is not a Method", entry.name, entry.value)
        elif method.name in _BUILT_IN or method.name in found:
            _log.warning("picker plug-in %s was skipped: the name %s is taken", entry.name, method.name)
        else:
            found[method.name] = method
    return found
