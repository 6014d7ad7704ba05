"""Stages: the loop patterns that apply kernels to streams. Each back end has one template or function for each.

A stage traces its kernels on the types of its inputs, and the types of its outputs follow from the traces.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, ClassVar

from gbcd_hls.dataflow.calls import Function
from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.products import InnerProduct, summed
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.dataflow.tracing import Kernel, trace
from gbcd_hls.dataflow.values import Complex, Fixed


class Stage:
    pattern: ClassVar[str]  # names the template

    def __init__(
        self, name: str, doc: str, inputs: list[Stream], outputs: list[Stream], kernels: list[Kernel] | None = None
    ) -> None:
        self.name = name
        self.doc = doc
        self.inputs = list(dict.fromkeys(inputs))
        self.outputs = outputs
        self.kernels = kernels or []

    @property
    def output(self) -> Stream:
        return self.outputs[0]

    @property
    def rate(self) -> Rate:
        return self.output.rate


def _index(count: int) -> Fixed:
    return Fixed.between(0, count - 1)


def _summary(kernel: Kernel) -> str:
    return kernel.doc.partition("\n")[0]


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

    An argument is an entry of a stream, an `Index` itself, or a constant setting. The stage runs once a vector if
    any of its inputs does.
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
        self.count = count
        self.partners = partners
        self.bindings: Mapping[str, At | Index] = {
            argument: value for argument, value in given.items() if isinstance(value, At | Index)
        }
        stand_ins = {
            argument: value.stream.element if isinstance(value, At) else _index(count or 1)
            for argument, value in self.bindings.items()
        }
        self.kernel = trace(function, **{**given, **stand_ins})
        inputs = [value.stream for value in self.bindings.values() if isinstance(value, At)]
        inputs += [partners] if partners else []
        rate = Rate.VECTOR if any(stream.rate is Rate.VECTOR for stream in inputs) else Rate.CHANNEL
        doc = _summary(self.kernel)
        result = Stream(output, rate, () if count is None else (count,), self.kernel.result, doc)
        super().__init__(name, doc, inputs, [result], [self.kernel])


class Gram(Stage):
    """output(i, j) = finish(Σ conj(columns[i])·columns[j]) for i ≤ j, and diagonal[i] = on_diagonal(output(i, i))."""

    pattern = "gram"

    def __init__(
        self,
        name: str,
        outputs: tuple[str, str],
        columns: Stream,
        finish: Function,
        on_diagonal: Function,
        **given: Any,
    ) -> None:
        count, length = columns.shape
        self.columns = columns
        self.product = InnerProduct(columns.fields["re"], columns.fields["re"], length)
        self.finish = trace(finish, product=self.product.result, **given)
        self.on_diagonal = trace(on_diagonal, g=self.finish.result, **given)
        doc = _summary(self.finish)
        matrix = Stream(outputs[0], Rate.CHANNEL, (count, count), self.finish.result, doc, triangular=True)
        self.diagonal = Stream(outputs[1], Rate.CHANNEL, (count,), self.on_diagonal.result, _summary(self.on_diagonal))
        super().__init__(name, doc, [columns], [matrix, self.diagonal], [self.finish, self.on_diagonal])


class Project(Stage):
    """output[u] = finish(Σ conj(columns[u])·vector), for each vector."""

    pattern = "project"

    def __init__(self, name: str, output: str, columns: Stream, vector: Stream, finish: Function, **given: Any) -> None:
        count, length = columns.shape
        self.columns = columns
        self.vector = vector
        self.product = InnerProduct(columns.fields["re"], vector.fields["re"], length)
        self.finish = trace(finish, product=self.product.result, **given)
        doc = _summary(self.finish)
        result = Stream(output, Rate.VECTOR, (count,), self.finish.result, doc)
        super().__init__(name, doc, [columns, vector], [result], [self.finish])


class RowSum(Stage):
    """output[u] = the exact sum of term(g) over row u of a triangle, without the diagonal. The term is unsigned."""

    pattern = "row_sum"

    def __init__(self, name: str, output: str, doc: str, matrix: Stream, term: Function) -> None:
        count = matrix.shape[0]
        self.matrix = matrix
        self.term = trace(term, g=matrix.element)
        result = Stream(output, Rate.CHANNEL, (count,), summed(self.term.result, max(count - 1, 1)), doc)
        super().__init__(name, doc, [matrix], [result], [self.term])

    @property
    def is_inner_product(self) -> bool:
        """Whether the term is |g|², which makes a row's sum its inner product with itself."""
        return self.term.operations == trace(lambda g: g.power(), g=self.matrix.element).operations


class Sort(Stage):
    """output[n] = the index of the nth smallest key. Keys are unsigned, and ties go to the lower index."""

    pattern = "sort"

    def __init__(self, name: str, output: str, doc: str, keys: Stream) -> None:
        self.keys = keys
        super().__init__(name, doc, [keys], [Stream(output, Rate.CHANNEL, keys.shape, _index(keys.length), doc)])


class Neighbours(Stage):
    """output[order[n]] = order[n ^ 1]: partners by place in the order. An odd one out is its own partner."""

    pattern = "neighbours"

    def __init__(self, name: str, output: str, doc: str, order: Stream) -> None:
        self.order = order
        super().__init__(name, doc, [order], [Stream(output, Rate.CHANNEL, order.shape, order.element, doc)])


class Match(Stage):
    """Partners, by pairing again and again the two unpaired i < j with the largest unsigned score.

    The score is score(g=matrix(i, j), first=diagonal[i], second=diagonal[j]). Ties go to the pair that comes first
    in the triangle. An odd one out is its own partner.
    """

    pattern = "match"

    def __init__(
        self, name: str, output: str, doc: str, matrix: Stream, diagonal: Stream, score: Function, **given: Any
    ) -> None:
        self.matrix = matrix
        self.diagonal = diagonal
        self.score = trace(score, g=matrix.element, first=diagonal.element, second=diagonal.element, **given)
        result = Stream(output, Rate.CHANNEL, diagonal.shape, _index(diagonal.length), doc)
        super().__init__(name, doc, [matrix, diagonal], [result], [self.score])


class Sweep(Stage):
    """Block Gauss-Seidel on a Hermitian system, from z = 0. Iteration k takes `order` in blocks of `block` ≤ 2.

    For all u of a block at once, with p the other one (or u itself, if it is alone):

        r[u] = residual(target[u], Σ_j conj(M(j, u))·z[j])      M(j, u) = mirror(matrix(u, j)) below the diagonal
        v[u] = estimate(r[u], r[p], inverse[u], z[u])           r_partner is left out if `block` is 1
        z[u] = denoise(v[u], tables[k])

    The output is v of the last iteration.
    """

    pattern = "sweep"

    def __init__(
        self,
        name: str,
        output: str,
        doc: str,
        *,
        matrix: Stream,
        target: Stream,
        order: Stream,
        inverse: Stream,
        tables: Stream,
        block: int,
        state: Format,
        mirror: Function,
        residual: Function,
        estimate: Function,
        denoise: Function,
        **given: Any,
    ) -> None:
        self.matrix, self.target, self.order, self.inverse, self.tables = matrix, target, order, inverse, tables
        self.count, self.iterations, self.block = target.length, tables.shape[0], block
        self.state = state
        self.product = InnerProduct(matrix.fields["re"], state, self.count)
        self.mirror = trace(mirror, g=matrix.element, **given)
        self.residual = trace(residual, target=target.element, product=self.product.result, **given)
        r = {"r": self.residual.result, "r_partner": self.residual.result if block == 2 else None}
        self.estimate = trace(estimate, **r, k=inverse.element, z=Complex.of(state), **given)
        self.denoise = trace(denoise, v=self.estimate.result, segments=tables.as_table(), **given)
        for made, format in ((self.mirror, matrix.fields["re"]), (self.denoise, state)):
            if any(node.format != format for node in made.outputs.values()):
                raise TypeError(f"the kernel {made.name} must end in a cast to {format}")
        result = Stream(output, Rate.VECTOR, target.shape, self.estimate.result, doc)
        kernels = [self.mirror, self.residual, self.estimate, self.denoise]
        super().__init__(name, doc, [matrix, order, inverse, tables, target], [result], kernels)

    @property
    def steps(self) -> int:
        """Blocks in one iteration."""
        return -(-self.count // self.block)
