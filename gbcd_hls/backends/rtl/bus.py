"""What the core looks like from outside: its beats and its registers."""

import hashlib
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.backends.rtl.kernels import may_saturate
from gbcd_hls.dataflow.tracing import Kernel
from gbcd_hls.gbcd.blocks import Blocks
from gbcd_hls.gbcd.contract import LLRS_PER_USER
from gbcd_hls.gbcd.formats import NOISE_BITS
from gbcd_hls.limits import QAM_ORDERS
from gbcd_hls.schedule import Schedule

MAGIC = int.from_bytes(b"GBCD", "big")
BUS_VERSION = 1
PART_BITS = 16  # of a real or an imaginary part on the input
LLR_BITS = 32
LLRS_PER_BEAT = LLRS_PER_USER


class Register(IntEnum):
    MAGIC = 0x00
    VERSION = 0x04
    IDENTITY = 0x08
    SIZE = 0x0C
    STATUS = 0x10
    BLOCKS = 0x14
    SETS = 0x18
    SATURATIONS = 0x100  # the first of a word for each kernel that can saturate
    DIRECTORY = 0x1000
    ALPHAS = 0x2000
    SEGMENTS = 0x100000


# For the data sheet: each register's access, and its meaning.
REGISTER_NOTES = {
    Register.MAGIC: ("read", "0x47424344, which is GBCD in ASCII"),
    Register.VERSION: ("read", "The version of the beats and registers"),
    Register.IDENTITY: ("read", "A digest of the sizes, the beat width and all arithmetic"),
    Register.SIZE: ("read", "B in bits 15:0, U in 23:16 and K in 31:24"),
    Register.STATUS: ("read, write", "Bit 0 is set by a misplaced TLAST. Write 1 to clear it"),
    Register.BLOCKS: ("read", "Output packets since the reset"),
    Register.SETS: ("read", "How many parameter sets the table holds"),
    Register.SATURATIONS: (
        "read",
        "A word for each kernel that can saturate: the calls since the reset in which it did",
    ),
    Register.DIRECTORY: ("write", "At + 4 (64 modulation + 32 LoS + SNR in dB): the number of a set"),
    Register.ALPHAS: ("write", "At + 4 set: α as a multiple of N0/Es"),
    Register.SEGMENTS: ("write", "At + 8 (256 set + 16 iteration + segment): start, slope and offset, low word first"),
}


class Denoiser(IntEnum):
    BOX = 0
    NLOS = 1  # the PME that the directory lists for the SNR
    LOS = 2
    SET = 3  # the header's SNR field is the number of a set


@dataclass(frozen=True)
class Field:
    low: int
    width: int
    doc: str

    @property
    def bits(self) -> str:
        return f"[{self.low + self.width - 1}:{self.low}]"

    def holding(self, value: int) -> int:
        return value % (1 << self.width) << self.low


HEADER = {
    "noise": Field(0, NOISE_BITS, "N0/Es, in the format noise"),
    "modulation": Field(28, 2, "0 for QPSK, 1 for 16-QAM, 2 for 64-QAM and 3 for 256-QAM"),
    "denoiser": Field(30, 2, "0 for BOX, 1 for the non-LoS PME, 2 for the LoS PME and 3 for a set by its number"),
    "snr_db": Field(32, 8, "The SNR in dB, signed; or with denoiser 3, the number of the set"),
    "vectors": Field(40, 24, "T, or 0 to leave the end of the block to TLAST"),
}


class Bus:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.input_bits = 2 * PART_BITS * schedule.array.beat_entries
        self.output_bits = LLR_BITS * LLRS_PER_BEAT
        self.beats_per_vector = schedule.array.beats

    def block_beats(self, vectors: int) -> int:
        return 1 + (self.schedule.design.U + vectors) * self.beats_per_vector

    @cached_property
    def counted_kernels(self) -> list[Kernel]:
        """Those that have a saturation counter, in the order of the registers."""
        return [kernel for stage in self.schedule.graph.stages for kernel in stage.kernels if may_saturate(kernel)]

    @cached_property
    def identity(self) -> int:
        """A digest of all that a host relies on: the beats, the streams and every operation of every kernel."""
        facts = [BUS_VERSION, self.input_bits, *self.schedule.description.facts]
        return int.from_bytes(hashlib.sha256(repr(facts).encode()).digest()[:4], "big")

    def block_packet(self, blocks: Blocks, block: int, vectors: slice = slice(None), **header: int) -> bytes:
        """The input beats of some of a block's vectors. `header` chooses the denoiser, and may overrule the count."""
        y, modulation = blocks.y[block, vectors], QAM_ORDERS.index(blocks.modes[block].qam)
        fields = {"noise": blocks.noise[block], "modulation": modulation, "vectors": len(y)}
        return self.packet(blocks.h[block], y, **(fields | header))

    def packet(self, h: NDArray[np.integer], y: NDArray[np.integer], **header: int) -> bytes:
        """A block's input beats, from the codes `h` (U, B, 2) and `y` (T, B, 2), and the fields of HEADER."""
        word = sum(HEADER[name].holding(int(value)) for name, value in header.items())
        body = np.zeros((len(h) + len(y), self.beats_per_vector * self.schedule.array.beat_entries, 2), "<i2")
        body[: len(h), : h.shape[1]], body[len(h) :, : h.shape[1]] = h, y
        return word.to_bytes(self.input_bits // 8, "little") + body.tobytes()

    def llr_codes(self, packet: bytes) -> NDArray[np.int32]:
        """(T, U, 8), from a block's output beats."""
        return np.frombuffer(packet, "<i4").reshape(-1, self.schedule.design.U, LLRS_PER_BEAT)
