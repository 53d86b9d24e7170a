"""A real SeisBench model, with weights set by hand so that its answers are known, and records for it.

It is a PhaseNetLight in which only the outermost skip connection carries anything. It takes an upward pulse on the
vertical for P and one to the north for S, and peaks exactly where the pulse does.
"""

import json

import numpy as np

from seisviewer.model.codes import ChannelId
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.times import seconds
from tests.picking.auto.records import motion_of

# In standard deviations of the model's window: the height that scores a half, and how fast the odds grow with it.
_HALF, _SLOPE = 9.0, 0.5
_WIDTH_S, PLAIN = 0.05, 400.0


def pulse_model(order="ZNE", phases="NPS", **options):
    import torch
    from seisbench.models import PhaseNetLight

    model = PhaseNetLight(classes=len(phases), phases=phases, component_order=order, **options)
    with torch.no_grad():
        for tensor in (model.inc.weight, model.inc.bias, model.out.weight, model.out.bias):
            tensor.zero_()
        for number, (wave, letters) in enumerate((("P", "Z"), ("S", "N1"))):
            model.inc.weight[number, next(order.index(each) for each in letters if each in order)] = 1.0
            if (output := next((n for n, name in enumerate(phases) if name[0] == wave), None)) is not None:
                model.out.weight[8 + number, output], model.out.bias[output] = _SLOPE, -_SLOPE * _HALF
    return model.eval()


def saved(model, folder, name="pulses", version=None, **default_args):
    folder.mkdir(parents=True, exist_ok=True)
    model.default_args.update(default_args)
    model.save(folder / name, version_str=version)
    return folder


def with_settings(file, **model_args):
    settings = json.loads(file.read_text())
    settings["model_args"] |= model_args
    file.write_text(json.dumps(settings))


def pulse_samples(rate, duration_s, pulses, seed=0):
    """`pulses` are each a wave, a time and a height in noise levels."""
    time = np.arange(round(rate * duration_s)) / rate
    samples = np.random.default_rng(seed).standard_normal((3, len(time)))
    for wave, at_s, height in pulses:
        samples["PS".index(wave)] += height * np.exp(-(((time - at_s) / _WIDTH_S) ** 2) / 2)
    return samples


def pulse_motion(rate=100.0, duration_s=60.0, p_s=20.0, s_s=25.0):
    return motion_of(pulse_samples(rate, duration_s, [("P", p_s, PLAIN), ("S", s_s, PLAIN)]), rate)


def pulse_records(truths, span, heights=None, extra=None):
    """A pulse at each true pick. By station code, `heights` replace the plain one, and `extra` pulses are added."""
    picks = [pick for truth in truths for pick in truth.picks]
    records = []
    for seed, station in enumerate(sorted({pick.station_id for pick in picks})):
        height = (heights or {}).get(station.station, PLAIN)
        pulses = [(pick.wave, seconds(pick.time - span.start), height) for pick in picks if pick.station_id == station]
        samples = pulse_samples(100.0, span.duration_s, [*pulses, *(extra or {}).get(station.station, ())], seed)
        channels = (
            Channel(ChannelId(*station, "", f"HH{letter}"), (Segment(span.start, 100.0, row.astype(np.float32)),))
            for letter, row in zip("ZNE", samples, strict=True)
        )
        records.append(Record(station, tuple(sorted(channels, key=lambda channel: channel.id))))
    return records
