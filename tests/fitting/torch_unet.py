"""The picker's U-Nets in PyTorch, layer for layer as `seisviewer.picking.auto.unet` runs it."""

import numpy as np
import torch
from torch import nn

from seisviewer.picking.auto.unet import POOL

_FINE, _MIDDLE, _COARSE = 16, 32, 48


class _Layer(nn.Module):
    """A convolution over (batch, frames, rows); if `active`, normalised and rectified."""

    def __init__(self, rows_in, rows_out, taps, dilation=1, active=True):
        super().__init__()
        padding = (0, taps // 2 * dilation)
        self.convolution = nn.Conv2d(
            rows_in, rows_out, (1, taps), padding=padding, dilation=(1, dilation), bias=not active
        )
        self.norm = nn.BatchNorm2d(rows_out) if active else None

    def forward(self, values):
        values = self.convolution(values.unsqueeze(1).permute(0, 3, 1, 2))
        if self.norm:
            values = self.norm(values).relu_()
        return values.permute(0, 2, 3, 1).squeeze(1)

    def folded(self):
        """The kernel as (taps, rows in, rows out), and the bias, with the normalisation folded in."""
        kernel = self.convolution.weight[:, :, 0].permute(2, 1, 0)
        if not self.norm:
            return kernel, self.convolution.bias
        gain = self.norm.weight / torch.sqrt(self.norm.running_var + self.norm.eps)
        return kernel * gain, self.norm.bias - self.norm.running_mean * gain


class UNet(nn.Module):
    def __init__(self, rows, dilations, head_bias):
        super().__init__()
        self.dilations = dilations
        self.fine_in = _Layer(rows, 2 * _FINE, 5)
        self.to_middle = _Layer(POOL * 2 * _FINE, _MIDDLE, 1)
        self.middle_in = _Layer(_MIDDLE, _MIDDLE, 5)
        self.to_coarse = _Layer(POOL * _MIDDLE, _COARSE, 1)
        for dilation in dilations:
            self.add_module(f"coarse_{dilation}", _Layer(_COARSE, _COARSE, 5, dilation))
        self.from_coarse = _Layer(_COARSE, POOL * _MIDDLE, 1, active=False)
        self.middle_mix = _Layer(_MIDDLE, _MIDDLE, 5)
        self.middle_out = _Layer(_MIDDLE, _MIDDLE, 5)
        self.from_middle = _Layer(_MIDDLE, POOL * 2 * _FINE, 1, active=False)
        self.fine_mix = _Layer(2 * _FINE, _FINE, 5)
        self.fine_out = _Layer(_FINE, _FINE, 5, 2)
        self.head = _Layer(_FINE, 2, 3, active=False)
        nn.init.constant_(self.head.convolution.bias, head_bias)

    def forward(self, features):
        """Logits as (batch, frames, 2)."""
        batch, frames, _ = features.shape
        fine = self.fine_in(features)
        middle = self.to_middle(fine.reshape(batch, frames // POOL, -1))
        middle = middle + self.middle_in(middle)
        coarse = self.to_coarse(middle.reshape(batch, frames // POOL**2, -1))
        for dilation in self.dilations:
            coarse = coarse + self.get_submodule(f"coarse_{dilation}")(coarse)
        middle = self.middle_mix(middle + self.from_coarse(coarse).reshape(middle.shape))
        middle = middle + self.middle_out(middle)
        fine = self.fine_mix(fine + self.from_middle(middle).reshape(fine.shape))
        return self.head(fine + self.fine_out(fine))

    def save_for_numpy(self, path):
        arrays = {}
        for name, layer in self.named_children():
            arrays[name], arrays[f"{name}_bias"] = (part.detach().numpy().astype(np.float16) for part in layer.folded())
        np.savez_compressed(path, **arrays)
