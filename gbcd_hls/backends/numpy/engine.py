"""The `numpy` back end at run time."""

from gbcd_hls.backends.engine import Engine
from gbcd_hls.backends.numpy import patterns
from gbcd_hls.backends.numpy.kernels import Probe
from gbcd_hls.gbcd.blocks import Blocks, Streams


class GoldenEngine(Engine):
    def run(self, blocks: Blocks, probe: Probe | None = None) -> Streams:
        return patterns.run(self.graph, blocks.streams(self.design), probe)
