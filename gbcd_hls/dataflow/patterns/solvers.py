"""The patterns with a recurrence: inverting a matrix, and solving with one by iteration."""

from typing import Any

from gbcd_hls.dataflow.calls import Function
from gbcd_hls.dataflow.formats import Format
from gbcd_hls.dataflow.patterns.stage import Stage, index_below, summary
from gbcd_hls.dataflow.streams import Rate, Stream
from gbcd_hls.dataflow.tracing import trace
from gbcd_hls.dataflow.values import Complex


class Invert(Stage):
    """Gauss-Jordan elimination in place, without pivoting, from a(i, j) = load(matrix(i, j), i > j).

    For each p in turn, and then for all i and j at once:

        d       = pivot(a(p, p), loading)
        f[i]    = factor(a(i, p), d, i = p)
        a(i, j) = eliminate(a(i, j), f[i], a(p, j), i = p, j = p)

    output(i, j) = finish(a(i, j)), and diagonal[i] = on_diagonal(a(i, i)).
    """

    pattern = "invert"

    def __init__(
        self,
        name: str,
        outputs: tuple[str, str],
        *,
        matrix: Stream,
        loading: Stream,
        state: Format,
        load: Function,
        pivot: Function,
        factor: Function,
        eliminate: Function,
        finish: Function,
        on_diagonal: Function,
        **given: Any,
    ) -> None:
        self.name, self.matrix, self.loading, self.state = name, matrix, loading, state
        self.require(matrix.triangular, f"{matrix.name} must be a triangle")
        self.require_stream(loading, Rate.CHANNEL)
        self.count, a, flag = matrix.shape[0], Complex.of(state), index_below(2)
        self.load = trace(load, g=matrix.element, is_lower=flag, **given)
        self.pivot = trace(pivot, a=a, loading=loading.element, **given)
        self.factor = trace(factor, a=a, d=self.pivot.result, in_pivot_row=flag, **given)
        flags = {"in_pivot_row": flag, "in_pivot_column": flag}
        self.eliminate = trace(eliminate, a=a, f=self.factor.result, c=a, **flags, **given)
        self.require_cast(self.load, state)
        self.require_cast(self.eliminate, state)
        self.finish, self.on_diagonal = trace(finish, a=a, **given), trace(on_diagonal, a=a, **given)
        doc = summary(self.finish)
        result = Stream(outputs[0], Rate.CHANNEL, matrix.shape, self.finish.result, doc)
        self.diagonal = Stream(
            outputs[1], Rate.CHANNEL, (self.count,), self.on_diagonal.result, summary(self.on_diagonal)
        )
        kernels = [self.load, self.pivot, self.factor, self.eliminate, self.finish, self.on_diagonal]
        self.connect(doc, [matrix, loading], [result, self.diagonal], kernels)


class Sweep(Stage):
    """Block Gauss-Seidel on a Hermitian system. Iteration k takes `order` in blocks of `block` ≤ 2.

    For all u of a block at once, with p the other one (or u itself, if it is alone):

        r[u] = residual(target[u], Σ_j conj(M(j, u))·z[j])      M(j, u) = mirror(matrix(u, j)) below the diagonal
        v[u] = estimate(r[u], r[p], inverse[u], z[u])           r_partner is left out if `block` is 1
        z[u] = denoise(v[u], tables[k])

    It begins from z = 0, unless `start` has the z of iteration 0. The output is v of the last iteration.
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
        start: Stream | None = None,
        **given: Any,
    ) -> None:
        self.matrix, self.target, self.order, self.inverse, self.tables = matrix, target, order, inverse, tables
        self.name, self.count, self.block, self.state, self.start = name, target.length, block, state, start
        self._check_inputs()
        self.first_iteration = 1 if start else 0
        self.iterations = tables.shape[0] - self.first_iteration  # that this stage does
        self.require(self.iterations, "no iteration is left after the start")
        part = self.part_format(matrix.element, matrix.name)
        self.product = self.inner_product(part, state, self.count)
        self.mirror = trace(mirror, g=matrix.element, **given)
        self.require_cast(self.mirror, part)
        self.residual = trace(residual, target=target.element, product=self.product.result, **given)
        r = {"r": self.residual.result, "r_partner": self.residual.result if block == 2 else None}
        self.estimate = trace(estimate, **r, k=inverse.element, z=Complex.of(state), **given)
        self.denoise = trace(denoise, v=self.estimate.result, segments=tables.as_table(), **given)
        self.require_cast(self.denoise, state)
        result = Stream(output, Rate.VECTOR, target.shape, self.estimate.result, doc)
        kernels = [self.mirror, self.residual, self.estimate, self.denoise]
        self.connect(doc, [matrix, order, inverse, tables, target, *filter(None, [start])], [result], kernels)

    @property
    def steps(self) -> int:
        """Blocks in one iteration."""
        return -(-self.count // self.block)

    def _check_inputs(self) -> None:
        self.require(self.block in (1, 2), f"a block holds 1 or 2 entries, not {self.block}")
        self.require_stream(self.matrix, Rate.CHANNEL, self.count, self.count, triangular=True)
        self.require_stream(self.target, Rate.VECTOR, self.count)
        self.require_stream(self.inverse, Rate.CHANNEL, self.count)
        self.require(self.inverse is not self.order, "the order cannot serve as the inverse too")
        self.require(self.tables.is_tables, f"{self.tables.name} must hold a channel's tables")
        if start := self.start:
            self.require_stream(start, Rate.VECTOR, self.count)
            self.require(start is not self.target, "the target cannot serve as the start too")
            self.require(
                self.part_format(start.element, start.name) == self.state, f"{start.name} must be in z's format"
            )
