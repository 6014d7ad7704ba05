"""What a `Detector` asks of a fixed-point back end."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gbcd_hls.gbcd import scaling
from gbcd_hls.gbcd.blocks import Blocks, Mode, Streams
from gbcd_hls.gbcd.contract import Description
from gbcd_hls.gbcd.formats import Formats

PIECE_ENTRIES = 1 << 19  # bounds the temporary arrays, whatever N and T are


@dataclass(frozen=True, eq=False)
class Piece:
    """Some blocks of the user's arrays, as they came, with all that is needed to quantise them."""

    H: NDArray[Any]  # (N, B, U)
    y: NDArray[Any]  # (N, T, B)
    gains: scaling.Gains
    modes: Sequence[Mode]  # the different ones
    mode_index: NDArray[np.int64]  # (N,)

    def quantised(self, formats: Formats) -> tuple[Blocks, int]:
        """The blocks, and how many real parts of y were clipped."""
        require_finite(self.y)
        h, _ = scaling.quantise(self.H.mT, self.gains.h, formats.h)
        y, clipped = scaling.quantise(self.y, self.gains.y, formats.y)
        return Blocks(h, y, self.gains.noise, tuple(self.modes[index] for index in self.mode_index)), clipped


class Engine(ABC):
    """A back end needs only `run`. The rest is there to be done faster."""

    def __init__(self, description: Description) -> None:
        self.description, self.graph = description, description.graph
        self.design, self.formats = description.design, description.formats

    @abstractmethod
    def run(self, blocks: Blocks) -> Streams:
        """The codes on the streams that the stages write: all that can be seen, and at least the LLRs."""

    def llr_codes(self, blocks: Blocks) -> NDArray[np.integer]:
        """(N, T, U, 8)"""
        return self.run(blocks)[self.graph.output.name]

    def measure(self, H: NDArray[Any]) -> scaling.Statistics:
        """Raises NotFiniteError."""
        require_finite(H)
        return scaling.measure(H)

    def piece_vectors(self, y: NDArray[Any]) -> int:
        """The most vectors of this array that one call of `detect` should get."""
        return PIECE_ENTRIES // max(self.design.B, 8 * self.design.U)

    def piece_blocks(self, H: NDArray[Any]) -> int:
        """The most blocks of this array that one call should get."""
        return PIECE_ENTRIES // (self.design.B * self.design.U)

    def detect(self, piece: Piece, llr: NDArray[np.float32]) -> int:
        """Fill the C-ordered `llr` (N, T, U, log2 Q), and count the clipped parts of y. Raises NotFiniteError."""
        blocks, clipped = piece.quantised(self.formats)
        llr[...] = self.llr_codes(blocks)[..., : llr.shape[-1]] * self.formats.llr.step
        return clipped


class NotFiniteError(Exception):
    """A back end met a NaN or an infinity. `Inputs.not_finite` finds where."""


def require_finite(array: NDArray[Any]) -> None:
    if not np.isfinite(array).all():
        raise NotFiniteError
