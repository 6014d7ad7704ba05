"""Driving the hardware, wherever it is: in a simulator or on a board."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from gbcd_hls.backends.engine import Engine
from gbcd_hls.backends.packets import LLR_BITS, Denoiser
from gbcd_hls.backends.rtl.bus import MAGIC, Bus, Register, set_writes
from gbcd_hls.backends.table import SPARE_SETS
from gbcd_hls.errors import ToolError
from gbcd_hls.gbcd.blocks import Blocks, Mode, Streams
from gbcd_hls.schedule import Schedule


class Core(Protocol):
    """The ports of a `gbcd_detector`, for `Detector.from_design(design, core=...)`. See examples/own_dma.py.

    One thread calls it at a time. Whatever it raises reaches the caller of `detect`.
    """

    most_vectors: int | None
    """The most receive vectors in one packet, or None for any number. A longer block is sent in parts."""

    def read_register(self, address: int) -> int:
        """The unsigned 32-bit word at a byte address of the AXI4-Lite port."""
        ...

    def write_registers(self, writes: Sequence[tuple[int, int]]) -> None:
        """Write each (address, word) in turn, and return once all have arrived. No packet is in flight meanwhile."""
        ...

    def exchange(self, packets: Sequence[bytes]) -> list[bytes]:
        """Send input packets, and return an output packet for each, in their order.

        A packet is whole beats, with bits 7:0 of a beat first, and TLAST goes with its last beat. The core holds only
        a few vectors' LLRs, so receive while you send.
        """
        ...


class CoreEngine(Engine):
    """PME parameters go into the table's spare sets as they are needed, so the core's own sets stay as they are."""

    def __init__(self, schedule: Schedule, core: Core) -> None:
        super().__init__(schedule.description)
        self.core, self.bus = core, Bus(schedule)
        if (core.read_register(Register.MAGIC), core.read_register(Register.IDENTITY)) != (MAGIC, self.bus.identity):
            raise ToolError("the hardware holds another design than this one; build it again, and load that")
        self._first_spare = core.read_register(Register.SETS) - SPARE_SETS
        self._stored: list[Mode] = []  # in the spare sets

    def run(self, blocks: Blocks) -> Streams:
        N, T = blocks.y.shape[:2]
        llr = np.empty((N, T, *self.graph.output.shape, len(self.graph.output.fields)), np.int64)
        most = self.core.most_vectors or max(T, 1)
        for batch in self._batches(blocks.modes):
            parts = [(block, slice(start, start + most)) for block in batch for start in range(0, T, most)]
            outputs = self.core.exchange([self.packet(blocks, *part) for part in parts])
            if len(outputs) != len(parts):
                raise ToolError(
                    f"the hardware gave {len(outputs)} packets for {len(parts)}; check that TLAST ends each"
                )
            for part, output in zip(parts, outputs, strict=True):
                if (size := memoryview(output).nbytes) != (due := llr[part].size * LLR_BITS // 8):
                    raise ToolError(f"the hardware gave {size} bytes of LLRs for {len(llr[part])} vectors, not {due}")
                llr[part] = self.bus.llr_codes(output)
        return {self.graph.output.name: llr}

    def packet(self, blocks: Blocks, block: int, vectors: slice = slice(None)) -> bytes:
        """The block's mode must be BOX, or have been stored."""
        if not (mode := blocks.modes[block]).parameters:
            return self.bus.block_packet(blocks, block, vectors)
        number = self._first_spare + self._stored.index(mode)
        return self.bus.block_packet(blocks, block, vectors, denoiser=Denoiser.SET, snr_db=number)

    def _batches(self, modes: Sequence[Mode]) -> Iterator[range]:
        """Runs of blocks whose parameters are in the table together. Between two runs the core is idle."""
        first = 0
        for block, mode in enumerate(modes):
            if mode.parameters and mode not in self._stored:
                if len(self._stored) == SPARE_SETS:
                    yield range(first, block)
                    first, self._stored = block, []
                self.core.write_registers(list(set_writes(self.design, self._first_spare + len(self._stored), mode)))
                self._stored.append(mode)
        yield range(first, len(modes))
