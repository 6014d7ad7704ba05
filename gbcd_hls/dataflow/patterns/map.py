"""The pattern that calls one kernel for each entry."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any

from gbcd_hls.dataflow.calls import Function
from gbcd_hls.dataflow.nodes import Op
from gbcd_hls.dataflow.patterns.stage import Stage, index_below, summary
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.dataflow.tracing import trace
from gbcd_hls.dataflow.values import Fixed


class Index(Enum):
    OWN = "own"  # the index that the stage is at
    PARTNER = "partner"  # what the stage's `partner` stream holds there


@dataclass(frozen=True)
class At:
    """One entry of a stream: no index for a scalar, one for an array, and two, in any order, for a triangle."""

    stream: Stream
    indices: tuple[Index, ...] = ()


class Map(Stage):
    """output[u] = kernel(…) for each u below `count`, or just once if `count` is None.

    An argument is an entry of a stream, an `Index` itself, or a constant setting. The stage runs once a
    vector if any of its inputs does.
    """

    pattern = "map"

    def __init__(
        self,
        name: str,
        output: str,
        function: Function,
        count: int | None,
        partners: Stream | None = None,
        **given: Any,
    ) -> None:
        self.name, self.count, self.partners = name, count, partners
        self.bindings: Mapping[str, At | Index] = {key: x for key, x in given.items() if isinstance(x, At | Index)}
        self._check_arguments()
        stand_ins = {
            argument: value.stream.element if isinstance(value, At) else index_below(count or 1)
            for argument, value in self.bindings.items()
        }
        self.kernel = trace(function, **{**given, **stand_ins})
        inputs = [value.stream for value in given.values() if isinstance(value, At)]
        inputs += [partners] if partners else []
        rate = Rate.VECTOR if any(stream.rate is Rate.VECTOR for stream in inputs) else Rate.CHANNEL
        doc = summary(self.kernel)
        result = Stream(output, rate, () if count is None else (count,), self.kernel.result, doc)
        self.connect(doc, inputs, [result], [self.kernel])

    @property
    def counts_up(self) -> bool:
        """Whether the output is just 0, 1, 2, …"""
        result = self.kernel.result
        is_an_input = isinstance(result, Fixed) and result.node.op is Op.INPUT
        return is_an_input and all(binding is Index.OWN for binding in self.bindings.values()) and not self.inputs

    def _check_arguments(self) -> None:
        count, used = self.count or 1, set[Index]()
        self.require(self.bindings, "its kernel must take an entry of a stream, or an index")
        for binding in self.bindings.values():
            indices = binding.indices if isinstance(binding, At) else (binding,)
            used.update(indices)
            if isinstance(binding, At):
                stream = binding.stream
                self.require_stream(stream, stream.rate, *[count] * len(indices), triangular=len(indices) > 1)
                self.require(len(set(indices)) == len(indices), f"{stream.name} must be read at (OWN, PARTNER)")
        self.require(self.count or not used, "an index needs a count")
        self.require((Index.PARTNER in used) == bool(self.partners), "Index.PARTNER and `partners` go together")
        if partners := self.partners:
            self.require_stream(partners, Rate.CHANNEL, count)
            x = partners.element
            is_index = isinstance(x, Fixed) and x.format == index_below(count).format and x.node.high < count
            self.require(is_index, f"{partners.name} must hold indices below {count}")
