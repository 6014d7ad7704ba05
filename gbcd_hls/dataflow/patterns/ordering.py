"""The patterns that put indices in order, or in pairs."""

from typing import Any

from gbcd_hls.dataflow.calls import Function
from gbcd_hls.dataflow.patterns.stage import Stage, index_below
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.dataflow.tracing import trace


class Sort(Stage):
    """output[n] = the index of the nth smallest key. Keys are unsigned, and ties go to the lower index."""

    pattern = "sort"

    def __init__(self, name: str, output: str, doc: str, keys: Stream) -> None:
        self.name, self.keys = name, keys
        self.require_stream(keys, Rate.CHANNEL, keys.length)
        self.require_unsigned(keys.element, f"each key in {keys.name}")
        self.connect(doc, [keys], [Stream(output, Rate.CHANNEL, keys.shape, index_below(keys.length), doc)])


class Neighbours(Stage):
    """output[order[n]] = order[n ^ 1]: partners by place in the order. An odd one out is its own partner."""

    pattern = "neighbours"

    def __init__(self, name: str, output: str, doc: str, order: Stream) -> None:
        self.name, self.order = name, order
        self.connect(doc, [order], [Stream(output, Rate.CHANNEL, order.shape, order.element, doc)])


class Match(Stage):
    """Partners, by pairing again and again the two unpaired i < j with the largest unsigned score.

    The score is score(g=matrix(i, j), first=diagonal[i], second=diagonal[j]). Ties go to the pair that comes first
    in the triangle. An odd one out is its own partner.
    """

    pattern = "match"

    def __init__(
        self, name: str, output: str, doc: str, matrix: Stream, diagonal: Stream, score: Function, **given: Any
    ) -> None:
        self.name, self.matrix, self.diagonal, count = name, matrix, diagonal, diagonal.length
        self.require_stream(matrix, Rate.CHANNEL, count, count, triangular=True)
        self.require_stream(diagonal, Rate.CHANNEL, count)
        self.require(count > 1, "it takes two to make a pair")
        self.score = trace(score, g=matrix.element, first=diagonal.element, second=diagonal.element, **given)
        self.require_unsigned(self.score.result, f"the result of {self.score.name}")
        result = Stream(output, Rate.CHANNEL, diagonal.shape, index_below(count), doc)
        self.connect(doc, [matrix, diagonal], [result], [self.score])
