"""The Verilog's cycles, as measured in simulation."""

from dataclasses import dataclass

import numpy as np

from gbcd_hls.backends.rtl.engine import RtlEngine
from gbcd_hls.gbcd.blocks import Blocks, Mode
from gbcd_hls.verify.stimuli import link_blocks


@dataclass(frozen=True)
class Cycles:
    per_vector: float
    per_channel: float


def block_period(engine: RtlEngine, vectors: int, blocks: int = 3) -> float:
    """The cycles from one header to the next, when blocks of this length follow each other."""
    schedule = engine.bus.schedule
    # The first blocks get in early, while buffers are empty.
    warming = 1 + min(-(-schedule.slots // vectors), schedule.banks) + schedule.banks * (vectors < schedule.slots)
    one = link_blocks(engine.design, [Mode(256)], 1)
    count = warming + blocks + 1
    h, noise = np.repeat(one.h, count, 0), np.repeat(one.noise, count)
    engine.llr_codes(Blocks(h, np.tile(one.y, (count, vectors, 1, 1)), noise, one.modes * count))
    return (engine.core.header_cycles[-1] - engine.core.header_cycles[warming]) / blocks


def measure_cycles(engine: RtlEngine) -> Cycles:
    """From the periods of two block lengths, each long enough to fill every buffer."""
    vectors = max(engine.bus.schedule.full_rate_vectors, engine.bus.schedule.slots)
    short, long = block_period(engine, vectors, 2), block_period(engine, 2 * vectors, 2)
    return Cycles((long - short) / vectors, 2 * short - long)
