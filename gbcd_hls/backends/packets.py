"""The packets that the Verilog core and the C++ function `gbcd_stream` both take and give."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.gbcd.blocks import Blocks
from gbcd_hls.gbcd.contract import LLRS_PER_USER
from gbcd_hls.gbcd.formats import NOISE_BITS
from gbcd_hls.limits import QAM_ORDERS
from gbcd_hls.schedule import Schedule

PART_BITS = 16  # of a real or an imaginary part on the input
LLR_BITS = 32
LLRS_PER_BEAT = LLRS_PER_USER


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


class PacketFormat:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.input_bits = 2 * PART_BITS * schedule.array.beat_entries
        self.output_bits = LLR_BITS * LLRS_PER_BEAT
        self.beats_per_vector = schedule.array.beats

    def block_beats(self, vectors: int) -> int:
        return 1 + (self.schedule.design.U + vectors) * self.beats_per_vector

    def block_packet(self, blocks: Blocks, block: int, vectors: slice = slice(None), /, **header: int) -> bytes:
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

    def bench_vectors(self, inputs: Sequence[bytes], outputs: Sequence[bytes]) -> dict[str, str]:
        """The files that the test benches play and expect."""
        return {
            "bench/input.hex": _hex_beats(inputs, self.input_bits // 8),
            "bench/expected.hex": _hex_beats(outputs, self.output_bits // 8),
        }


def _hex_beats(packets: Sequence[bytes], size: int) -> str:
    """A line for each beat, with TLAST as one more digit in front."""
    return "".join(
        f"{int(start + size == len(packet))}{packet[start : start + size][::-1].hex()}\n"
        for packet in packets
        for start in range(0, len(packet), size)
    )
