"""Gradient descent for the picker's networks: Muon for the inner kernels, AdamW for the rest."""

import numpy as np
import torch

_MOMENTUM, _WEIGHT_DECAY, _WARM_UP = 0.93, 0.05, 0.03
# Muon's quintic iteration, which takes every singular value to near 1.
_QUINTIC, _ITERATIONS = (3.4445, -4.775, 2.0315), 5


def _orthogonal(matrix):
    """PyTorch's own Muon does this in bfloat16, which is slow on most processors."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T
    a, b, c = _QUINTIC
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(_ITERATIONS):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=b, alpha=c), matrix, beta=a)
    return matrix


def descend(model, next_loss, steps, rate):
    """The rate falls to nothing in a straight line."""
    kernels = {each: torch.zeros_like(each) for each in model.parameters() if each.ndim > 1 and len(each) > 2}
    adam = torch.optim.AdamW([each for each in model.parameters() if each not in kernels], weight_decay=0, fused=True)
    losses = []
    for step in range(1, steps + 1):
        now = adam.param_groups[0]["lr"] = rate * min(step / steps / _WARM_UP, 1 - (step - 1) / steps)
        model.zero_grad()
        loss = next_loss()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0, foreach=True)
        adam.step()
        with torch.no_grad():
            for kernel, momentum in kernels.items():
                momentum.lerp_(kernel.grad, 1 - _MOMENTUM)
                update = _orthogonal(kernel.grad.lerp(momentum, _MOMENTUM).flatten(1))
                # Scaled to the size of an AdamW step, so that one rate serves both.
                size = 0.2 * max(update.shape) ** 0.5
                kernel.mul_(1 - now * _WEIGHT_DECAY).sub_(update.reshape(kernel.shape), alpha=now * size)
        losses.append(loss.item())
        if step % 500 == 0 or step == steps:
            print(f"step {step} of {steps}: loss {np.mean(losses[-500:]):.4f}", flush=True)
