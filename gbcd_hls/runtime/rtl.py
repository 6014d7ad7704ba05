"""The `rtl` back end: the generated Verilog, simulated."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gbcd_hls.backends.rtl.bus import Register
from gbcd_hls.dataflow.formats import index_bits
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.gbcd.blocks import Blocks, Mode, Streams
from gbcd_hls.gbcd.config import Design
from gbcd_hls.runtime.core import CoreEngine
from gbcd_hls.runtime.simulator import SimulatedCore
from gbcd_hls.runtime.stimuli import link_blocks
from gbcd_hls.schedule import plan

# Stands for an entry that a stream never carried. No format holds it, so it differs from every right value.
MISSING = np.iinfo(np.int64).min


@dataclass(frozen=True)
class Cycles:
    per_vector: float
    per_channel: float


class RtlEngine(CoreEngine):
    core: SimulatedCore

    def __init__(self, design: Design, waveform: Path | None = None, optimisation: str = "-O1") -> None:
        schedule = plan(design)
        super().__init__(schedule, SimulatedCore(schedule, None, waveform, optimisation))
        self._done = dict.fromkeys(Rate, 0)  # channels and vectors so far, from which banks and slots follow

    def llr_codes(self, blocks: Blocks) -> np.ndarray:
        N, T = blocks.y.shape[:2]
        self._done[Rate.CHANNEL] += N if T else 0
        self._done[Rate.VECTOR] += N * T
        return super().trace(blocks)[self.graph.output.name]

    def trace(self, blocks: Blocks) -> Streams:
        """The LLRs are those on the output port, and the other streams are logged inside the core."""
        before = dict(self._done)
        self.core.start_log()
        llr = self.llr_codes(blocks)
        entries: dict[str, list[list[int]]] = {name: [] for name in self.graph.streams}
        for line in self.core.finish_log().splitlines():
            name, *words = line.split()
            entries[name].append([int(word, 16) for word in words])
        streams = (stream for stage in self.graph.stages for stream in stage.outputs)
        logged = {x.name: self._arrays(x, entries[x.name], before[x.rate], blocks.y.shape[:2]) for x in streams}
        return logged | {self.graph.output.name: llr}

    def _arrays(self, stream: Stream, entries: list[list[int]], before: int, size: tuple[int, ...]) -> np.ndarray:
        schedule, per_vector = self.bus.schedule, stream.rate is Rate.VECTOR
        leading, pages = (size, schedule.slots) if per_vector else (size[:1], schedule.banks)
        codes = np.full((int(np.prod(leading)), stream.length, len(stream.fields)), MISSING)
        finished = 0
        for last, page, index, data in entries:
            # Arrays are finished in order, but the entries of later ones may come early.
            number = finished + (page - before - finished) % pages
            finished += last
            if stream.triangular:
                column, row = divmod(index, 1 << index_bits(stream.shape[0]))
                index = column * (column + 1) // 2 + row
            for field, format in enumerate(stream.fields.values()):
                if number < len(codes) and index < stream.length:
                    codes[number, index, field] = format.wrap(data)
                data >>= format.width
        return codes.reshape(*leading, *stream.stored_shape, -1)

    def saturations(self) -> dict[str, int]:
        """The core's counters: for each kernel, the calls in which a value saturated."""
        kernels = enumerate(self.bus.counted_kernels)
        return {kernel.name: self.core.read_register(Register.SATURATIONS + 4 * n) for n, kernel in kernels}

    def block_period(self, vectors: int, blocks: int = 3) -> float:
        """The cycles from one header to the next, when blocks of this length follow each other."""
        schedule = self.bus.schedule
        # The first blocks get in early, while buffers are empty.
        warming = 1 + min(-(-schedule.slots // vectors), schedule.banks) + schedule.banks * (vectors < schedule.slots)
        one = link_blocks(self.design, [Mode(256)], 1)
        count = warming + blocks + 1
        h, noise = np.repeat(one.h, count, 0), np.repeat(one.noise, count)
        self.llr_codes(Blocks(h, np.tile(one.y, (count, vectors, 1, 1)), noise, one.modes * count))
        return (self.core.header_cycles[-1] - self.core.header_cycles[warming]) / blocks

    def measure_cycles(self) -> Cycles:
        """From the periods of two block lengths, each long enough to fill every buffer."""
        vectors = max(self.bus.schedule.full_rate_vectors, self.bus.schedule.slots)
        short, long = self.block_period(vectors, 2), self.block_period(2 * vectors, 2)
        return Cycles((long - short) / vectors, 2 * short - long)
