"""The units that multiply, an inner product and the PE array around one, with their latencies and multipliers."""

from dataclasses import dataclass, replace

from gbcd_hls.dataflow.patterns import RowSum, Stage
from gbcd_hls.dataflow.products import Identity
from gbcd_hls.schedule.pipeline import Pipeline

RAM_LATENCY = 2  # a block RAM is slow, so its output is registered once more
BUFFERED_VECTORS = 8  # enough for H to arrive faster than the first, short columns of G use it up
_WIDE_BUFFER = 512  # bits


def tree_levels(lanes: int) -> int:
    return (lanes - 1).bit_length()


@dataclass(frozen=True, eq=False)
class ProductKernels:
    """An identity's kernels, pipelined."""

    identity: Identity
    terms: Pipeline
    total: Pipeline
    excess: Pipeline | None


@dataclass(frozen=True, eq=False)
class ProductUnit:
    """An inner product of `lanes` entries a cycle, summed over `slices` cycles."""

    kernels: ProductKernels
    lanes: int
    slices: int

    @property
    def identity(self) -> str:
        return self.kernels.identity.name

    @property
    def sum_latency(self) -> int:
        """From the last slice to the sums of the terms."""
        return self.kernels.terms.latency + tree_levels(self.lanes) + 1

    @property
    def latency(self) -> int:
        return self.sum_latency + self.kernels.total.latency

    @property
    def multipliers(self) -> int:
        return self.lanes * len(self.kernels.terms.multipliers)


@dataclass(frozen=True, eq=False)
class RowMode:
    """The PE array's third mode: between two vectors, it multiplies the rows of G with themselves."""

    stage: RowSum
    rows: int  # in a cycle: 1 or 2
    operands: Pipeline
    kernels: ProductKernels  # the array's, widened to take G too

    @property
    def cycles(self) -> int:
        return -(-self.stage.output.length // self.rows)

    @property
    def lanes(self) -> int:
        return self.rows * self.stage.output.length


@dataclass(frozen=True, eq=False)
class PeArray:
    """Multiplies each vector that arrives with the stored columns of H: with all for y, and up to itself for H."""

    product: ProductUnit
    entry_bits: int  # of a complex entry of H or y, whichever is longer
    beat_entries: int  # complex entries in a beat of the input stream
    beats: int  # for a vector
    row_mode: RowMode | None = None

    @property
    def lanes(self) -> int:
        return self.product.lanes

    @property
    def in_every_mode(self) -> ProductUnit:
        """The unit that also serves the row mode, if there is one. `product` need take only H and y."""
        return replace(self.product, kernels=self.row_mode.kernels) if self.row_mode else self.product

    @property
    def buffers_in_block_ram(self) -> bool:
        """Synthesis would pick distributed RAM for so shallow a buffer, but a wide one then takes thousands of LUTs."""
        return self.product.slices > 2 and self.lanes * self.entry_bits >= _WIDE_BUFFER

    @property
    def operand_time(self) -> int:
        """From the issue of a slice: the buffer is read, a new column is stored, and H is read."""
        return 2 * RAM_LATENCY + 1

    @property
    def product_time(self) -> int:
        return self.operand_time + self.in_every_mode.latency

    def sums_rows(self, stage: Stage) -> bool:
        return self.row_mode is not None and stage is self.row_mode.stage

    @property
    def excess_latency(self) -> int:
        """From a vector's last beat to its Winograd pre-sum."""
        excess = self.product.kernels.excess
        return excess.latency + tree_levels(self.beat_entries) + 1 if excess else 0

    @property
    def excess_multipliers(self) -> int:
        excess = self.product.kernels.excess
        return self.beat_entries * len(excess.multipliers) if excess else 0

    @property
    def multipliers(self) -> int:
        return self.in_every_mode.multipliers + self.excess_multipliers
