"""Run a small kernel on every input that it can get."""

import numpy as np

from gbcd_hls.backends.numpy import evaluate
from gbcd_hls.dataflow.tracing import trace


def on_every_input(function, **stand_ins):
    """The values of each argument, and of each output. Every output is checked against its declared range."""
    traced = trace(function, **stand_ins)
    ranges = (np.arange(x.node.low, x.node.high + 1) for x in stand_ins.values())
    codes = dict(zip(stand_ins, (grid.ravel() for grid in np.meshgrid(*ranges)), strict=True))
    results = evaluate(traced, **{name: column[:, None] for name, column in codes.items()})
    outputs = []
    for node, column in zip(traced.outputs.values(), results.T, strict=True):
        assert node.format.lowest <= node.low <= column.min() <= column.max() <= node.high <= node.format.highest
        outputs.append(column * node.format.step)
    return [column * stand_ins[name].format.step for name, column in codes.items()], outputs
