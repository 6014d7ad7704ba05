"""The `hls` back end at run time: the generated C++ itself, compiled against our own ap_fixed.h and hls_stream.h."""

import numpy as np

from gbcd_hls.backends.engine import Engine
from gbcd_hls.backends.hls.files import HARNESS_DECLARATION, harness_files, input_codes
from gbcd_hls.dataflow.streams import Rate
from gbcd_hls.errors import InputError
from gbcd_hls.gbcd.blocks import Blocks, Streams
from gbcd_hls.schedule import Schedule
from gbcd_hls.tools.native import load_library

# This back end is for checking, where the wait for the compiler counts for more than the speed of what it makes.
_FLAGS = ("-O1", "-Inative")


class HlsEngine(Engine):
    def __init__(self, schedule: Schedule) -> None:
        super().__init__(schedule.description)
        self.schedule = schedule
        sources = harness_files(self.schedule)
        self._ffi, self._library = load_library(f"hls-{self.design.name}", sources, HARNESS_DECLARATION, _FLAGS)

    def run(self, blocks: Blocks) -> Streams:
        N, T = blocks.y.shape[:2]
        written = [stream for stage in self.graph.stages for stream in stage.outputs]
        streams = {}
        for stream in written:
            repeats = (N, max(T, 1)) if stream.rate is Rate.VECTOR else (N,)
            streams[stream.name] = np.empty((*repeats, *stream.stored_shape, len(stream.fields)), np.int64)
        if N:
            self._check_shapes(blocks)
            inputs = self._ffi.from_buffer("int64_t[]", input_codes(self.schedule, blocks))
            outputs = [self._ffi.from_buffer("int64_t[]", codes) for codes in streams.values()]
            self._library.gbcd_run(N, T, inputs, outputs)
        # The stages end a block without vectors with one of zeros.
        return {x.name: streams[x.name][:, :T] if x.rate is Rate.VECTOR else streams[x.name] for x in written}

    def _check_shapes(self, blocks: Blocks) -> None:
        """The C++ trusts them."""
        (N, T), B, U = blocks.y.shape[:2], self.design.B, self.design.U
        if (blocks.h.shape, blocks.y.shape, len(blocks.modes)) != ((N, U, B, 2), (N, T, B, 2), N):
            raise InputError(f"blocks with h of {blocks.h.shape} and y of {blocks.y.shape} are not for {B}×{U}")
