"""A SeisBench model as a method: the peaks of its P and S curves are the candidates."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from seisviewer.dsp.glitches import without_glitches
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.motion import Motion
from seisviewer.model.parameters import parameter
from seisviewer.model.pick import Pick
from seisviewer.model.times import nanoseconds
from seisviewer.picking.candidate import Candidate, band_of
from seisviewer.picking.choice import StationChoice, picks_of
from seisviewer.picking.envelope import envelope_around
from seisviewer.picking.method import Curve, OfferingMethod, PickConstraints, Preset, Result, Variant
from seisviewer.picking.offer import DEFAULT_THRESHOLD, Offer
from seisviewer.picking.onset import DOUBTFUL_QUALITY, describe_onset, filtered_around, rms, with_evidence
from seisviewer.picking.resolution import RESOLUTION_S
from seisviewer.picking.search import NoPick
from seisviewer.picking.seisbench import PREFIX
from seisviewer.picking.seisbench.annotation import Annotator
from seisviewer.picking.seisbench.loading import load_model
from seisviewer.picking.seisbench.weights import Weights, find_weights

# The labels, in upper case, of the curves that count as each wave. N is noise, which is what the others leave.
_LABELS = {"P": ("P", "PG", "PB", "PN"), "S": ("S", "SG", "SB", "SN")}
_NOISE = "N"
# Even with the network behind it, a peak under this share of the model's threshold is not taken.
_FAINTEST_SHARE = 0.1
# As in SeisBench, peaks are apart only if the curve falls to half between them.
_MIN_PROMINENCE = 0.5
# In samples: how closely an onset can be timed.
_RESOLUTION_SAMPLES = 4
# In resolution steps: how far from a gap or an end an onset must be, and over how long its size is measured.
_CLEARANCE_STEPS, _AMPLITUDE_STEPS = 2, 25
_MODELS_KEPT = 4


@dataclass(frozen=True, slots=True)
class SeisBenchParameters:
    p_threshold: float = parameter(DEFAULT_THRESHOLD, "P threshold", "At first, the model's own.", low=0.001, high=1.0)
    s_threshold: float = parameter(DEFAULT_THRESHOLD, "S threshold", "At first, the model's own.", low=0.001, high=1.0)
    offer_weak_peaks: bool = parameter(
        True, "Offer weak peaks", "A peak under its threshold can be picked if the other phase or the network agrees."
    )
    resolution_s: float = parameter(
        RESOLUTION_S[Preset.LOCAL], "Resolution", "Tolerances scale with this.", unit="s", low=0.001, high=10.0
    )

    def threshold(self, wave: str) -> float:
        return self.p_threshold if wave == "P" else self.s_threshold


def seisbench_method(name: str) -> OfferingMethod[SeisBenchParameters]:
    """Its own name is the full one, by which a worker finds the same weights."""
    weights, stamps = find_weights(name), []
    # A model that is saved again is loaded again.
    for kind in ("json", "pt"):
        with suppress(OSError):
            stamps.append(weights.file(kind).stat().st_mtime_ns)
    return _method(weights, *stamps)


@lru_cache(_MODELS_KEPT)
def _method(weights: Weights, *_stamps: int) -> OfferingMethod[SeisBenchParameters]:
    model = load_model(weights)
    weights = weights._replace(architecture=type(model))
    try:
        picker = _ModelPicker(model, weights.method_name(short=True))
    except SeisViewerError as error:
        raise FileError(weights.file("pt"), f"this {model.name} cannot pick: {error}") from error
    title = picker.name.removeprefix(PREFIX).replace(":", " ", 1)
    return OfferingMethod(weights.method_name(), title, picker.defaults, picker.run, True, offer=picker.offer)


class _ModelPicker:
    def __init__(self, model: Any, name: str) -> None:
        self.name, self._annotator = name, Annotator(model)
        given = self._annotator.labels
        by_wave = {wave: [label for label in given if label.upper() in own] for wave, own in _LABELS.items()}
        self._labels = {wave: own for wave, own in by_wave.items() if own}
        if not self._labels:
            raise SeisViewerError(f"it gives no P or S curve, only {', '.join(given)}")
        self._thresholds = [min((_threshold(model, each) for each in own), default=1.0) for own in by_wave.values()]

    def defaults(self, variant: Variant, preset: Preset) -> SeisBenchParameters:
        p, s = self._thresholds
        return SeisBenchParameters(p, s, variant is Variant.TUNED, RESOLUTION_S[preset])

    def offer(self, motion: Motion, parameters: SeisBenchParameters, min_score: float) -> Offer:
        motion = without_glitches(motion)
        return self._offer_of(motion, self._annotator.curves(motion), parameters, min_score)

    def run(self, motion: Motion, parameters: SeisBenchParameters, given: PickConstraints) -> Result:
        motion = without_glitches(motion)
        try:
            curves = self._annotator.curves(motion)
        except NoPick as reason:
            return Result(skipped=dict.fromkeys("PS", str(reason)))
        offer = self._offer_of(motion, curves, parameters).in_windows(given.p_search, given.s_search)
        picks, missing = picks_of(offer, StationChoice(offer.best, checked=False))
        return Result(
            picks,
            {f"{label} probability": curve for label, curve in curves.items() if label != _NOISE},
            figures={f"{onset.phase} probability": onset.score for onset in offer.best.onsets},
            skipped={each.phase: each.evidence.reason for each in missing},
            candidates=offer.candidates,
            searched={"P": given.p_search or motion.span, "S": given.s_search or motion.span},
            curve_onsets={onset.phase: onset.time for onset in offer.best.onsets},
        )

    def _offer_of(
        self, motion: Motion, curves: Mapping[str, Curve], parameters: SeisBenchParameters, min_score: float = 0.0
    ) -> Offer:
        slowest = min(motion.rate, self._annotator.rate_for(motion))
        share = _FAINTEST_SHARE if parameters.offer_weak_peaks else 1.0
        candidates: list[Candidate] = []
        for wave, labels in self._labels.items():
            curve = replace(curves[labels[0]], values=np.max([curves[label].values for label in labels], axis=0))
            resolution_s = max(parameters.resolution_s, _RESOLUTION_SAMPLES / slowest, curve.step_s)
            candidates += _peaks(motion, wave, curve, max(min_score, share * parameters.threshold(wave)), resolution_s)

        def pick_at(onset: Candidate, _is_corroborated: bool) -> Pick:
            index = motion.index_of(onset.time)
            pick = describe_onset(motion, index, onset.phase, self.name, band=band_of(motion, onset))
            if onset.score < parameters.threshold(onset.phase) and (pick.quality or 0) < DOUBTFUL_QUALITY:
                reason = "the peak is under the model's threshold"
                pick = with_evidence(
                    replace(pick, quality=DOUBTFUL_QUALITY), quality=DOUBTFUL_QUALITY, quality_reason=reason
                )
            return with_evidence(pick, envelope=envelope_around(motion, pick, onset.resolution_s))

        return Offer(
            motion,
            sorted(candidates, key=lambda candidate: candidate.time),
            pick_at,
            min(map(parameters.threshold, self._labels)),
            skipped={wave: f"the model has no {wave} curve" for wave in _LABELS if wave not in self._labels},
        )


def _threshold(model: Any, label: str) -> float:
    """That which came with the weights, or else the architecture's, which SeisBench tells only by this table."""
    usual = {name: value for name, (_, value) in getattr(model, "_annotate_args", {}).items()}
    value = (usual | model.default_args).get(f"{label}_threshold", usual.get("*_threshold", DEFAULT_THRESHOLD))
    if not (isinstance(value, int | float) and 0 < value <= 1):
        raise SeisViewerError(f"its {label} threshold, {value!r}, is not a probability")
    return float(value)


def _peaks(motion: Motion, wave: str, curve: Curve, min_score: float, resolution_s: float) -> Iterator[Candidate]:
    from scipy.signal import find_peaks

    values, clearance = np.nan_to_num(curve.values), _CLEARANCE_STEPS * motion.count(resolution_s)
    peaks, shape = find_peaks(values, height=min_score, prominence=0)
    # Of equal peaks each has its full prominence, as on a curve that rounds to 1.
    last = None
    for peak in peaks[shape["prominences"] >= _MIN_PROMINENCE * values[peaks]]:
        if last is not None and values[last:peak].min() > _MIN_PROMINENCE * min(values[last], values[peak]):
            continue
        last = peak
        onset = Candidate(
            wave, curve.start + nanoseconds(peak * curve.step_s), min(float(values[peak]), 1), resolution_s
        )
        index = motion.index_of(onset.time)
        # A curve that is still rising where it ends has no peak there.
        is_whole = np.isfinite(curve.values[peak - 1 : peak + 2]).all()
        if is_whole and motion.valid[max(index - clearance, 0) : index + clearance].sum() == 2 * clearance:
            reach = motion.count(_AMPLITUDE_STEPS * resolution_s)
            samples, at = filtered_around(motion, index, reach, band_of(motion, onset))
            yield replace(onset, amplitude=rms(samples[:, at:]))
