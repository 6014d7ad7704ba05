"""Which C++ type holds a value, a table or the weights of an inner product."""

from enum import StrEnum
from typing import Any

from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.nodes import Table
from gbcd_hls.dataflow.products import InnerProduct
from gbcd_hls.dataflow.records import leaves
from gbcd_hls.dataflow.values import Column, Fixed

_NARROW_HIGHEST = 2**31 - 1
_PAIR_BITS = 16
_WIDEST_LIMB = _PAIR_BITS - 1  # a weight is also negated
_MOST_LANES = 16


class Lane(StrEnum):
    CODE = "Code"  # one 64-bit number, the same in every lane
    NARROW = "Narrow"  # 32 bits a lane
    WIDE = "Wide"  # 64 bits a lane

    @classmethod
    def holding(cls, *codes: int) -> "Lane":
        return cls.NARROW if all(~_NARROW_HIGHEST <= code <= _NARROW_HIGHEST for code in codes) else cls.WIDE

    @property
    def bits(self) -> int:
        return 32 if self is Lane.NARROW else 64


def lane_of(record: Any) -> Lane:
    """The lanes that hold every field of a record."""
    nodes = [leaf.node for _, leaf in leaves(record) if isinstance(leaf, Fixed)]
    return Lane.holding(*(code for node in nodes for code in (node.low, node.high)))


def columns_of(record: Any) -> list[Table]:
    return [leaf.table for _, leaf in leaves(record) if isinstance(leaf, Column)]


def entry_lane(*tables: Table) -> Lane:
    return Lane.holding(*(code for table in tables for code in (table.format.lowest, table.format.highest)))


def padded_length(table: Table) -> int:
    """A binary search covers a power of two, and reads whole vectors from as far as its middle."""
    span = 1 << (table.length - 1).bit_length()
    return span if span > 2 * _MOST_LANES else max(span, _MOST_LANES) + span // 2


def table_type(record: Any) -> str:
    """For a record of run-time columns."""
    columns = columns_of(record)
    return f"Table<int{entry_lane(*columns).bits}_t, {len(columns)}, {columns[0].length}, {padded_length(columns[0])}>"


def _limbs(format: Format) -> tuple[int, int]:
    """How many limbs a weight is cut into, and their bits."""
    count = -(-format.width // _WIDEST_LIMB)
    return count, -(-format.width // count)


def weights_type(product: InnerProduct, count: int) -> str:
    limbs, bits = _limbs(product.a)
    return f"Weights<{count}, {product.length}, {limbs}, {bits}>"


def run_length(product: InnerProduct) -> int:
    """How many terms can be summed in 32 bits."""
    if lane_of(product.result) is Lane.NARROW:
        return product.length  # whatever wraps on the way comes right in the end
    limbs, bits = _limbs(product.a)
    largest_weight = 2**bits - 1 if limbs > 1 else 2 ** (bits - 1)
    return min(_NARROW_HIGHEST // (largest_weight << product.b.width), product.length)
